import { LIBC } from "../fs/libc.ts";
import { platform } from "../platform.ts";

function ignoredSignals(): (number: number) => boolean {
  if (platform.windows) return () => false;
  try {
    if (platform.linux) {
      const mask = parseInt(/^SigIgn:\s*\w*(\w{4})$/m.exec(Deno.readTextFileSync("/proc/self/status"))![1], 16);
      return (number) => (mask >> number - 1 & 1) === 1;
    }
    // A child inherits what is ignored, so a shell that outlives its own signal tells.
    const numbers = Object.values(platform.stopSignals).join(" ");
    const script = `for n in ${numbers}; do /bin/sh -c "kill -$n \\$\\$" && echo $n; done`;
    const { stdout } = new Deno.Command("/bin/sh", { args: ["-c", `trap : INT; ${script}`] }).outputSync();
    return (number) => new TextDecoder().decode(stdout).split("\n").includes(String(number));
  } catch {
    return () => false;
  }
}

const SIG_IGN = 1n;

/** With its first listener of any kind, Deno takes these signals over, and would end the process on one. */
function keepIgnoring(signal: Deno.Signal, number: number): void {
  Deno.addSignalListener(signal, () => {});
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return;
  try {
    // A listener protects only this process. Children inherit the system's own setting.
    const library = platform.linux ? LIBC : Deno.build.os === "darwin" ? "libSystem.B.dylib" : "libc.so.7";
    const calls = Deno.dlopen(library, { signal: { parameters: ["i32", "usize"], result: "usize" } });
    calls.symbols.signal(number, SIG_IGN);
    calls.close();
  } catch { /* The C library has another name. */ }
}

let heeded: Record<string, number> | undefined;

/** The signals that stop a run, with their numbers. One that was ignored at the start, as under nohup, stays ignored. */
export function stopSignals(): Record<string, number> {
  if (heeded) return heeded;
  const isIgnored = ignoredSignals();
  heeded = {};
  for (const [signal, number] of Object.entries(platform.stopSignals)) {
    if (isIgnored(number)) keepIgnoring(signal as Deno.Signal, number);
    else heeded[signal] = number;
  }
  return heeded;
}

/** Hears the signals that stop a build, each by its number, until the returned function is called. */
export function onStopSignal(handler: (signalNumber: number) => void): () => void {
  const removers = Object.entries(stopSignals()).map(([signal, number]) => {
    const listener = (): void => handler(number);
    Deno.addSignalListener(signal as Deno.Signal, listener);
    return () => Deno.removeSignalListener(signal as Deno.Signal, listener);
  });
  const onRoundTrip = (): void => onArrival?.();
  if (!platform.windows) Deno.addSignalListener("SIGURG", onRoundTrip);
  return () => {
    removers.forEach((remove) => remove());
    if (!platform.windows) Deno.removeSignalListener("SIGURG", onRoundTrip);
  };
}

/** Only for a process that inherited the signal blocked. */
export const ROUND_TRIP_LIMIT_MS = 200;

let latest: Promise<void> = Promise.resolve();
/** The round trip that has not begun, which serves every caller until it does. */
let next: Promise<void> | undefined;
let onArrival: (() => void) | undefined;

async function roundTrip(): Promise<void> {
  next = undefined;
  const { promise, resolve } = Promise.withResolvers<void>(), timer = setTimeout(resolve, ROUND_TRIP_LIMIT_MS);
  onArrival = resolve;
  Deno.kill(Deno.pid, "SIGURG");
  await promise;
  clearTimeout(timer);
}

/**
 * Resolves once the listeners of `onStopSignal` have heard every signal that this process has got so far. Signals reach them through
 * another thread, which may lag; a harmless one sent now arrives after the others.
 */
export function signalsHeard(): Promise<void> {
  return platform.windows ? latest : next ??= latest = latest.then(roundTrip);
}
