// Commands that a script runs synchronously. The main thread cannot hear a signal while it waits for one, so a worker
// listens, ends the command with its children unless the signal was the command's too, and leaves the signal's number in shared memory.
import { Interrupted } from "../errors.ts";
import { stdout } from "../output.ts";
import { platform } from "../platform.ts";
import { commandFor } from "./child.ts";
import { decodeOutput } from "./decode_output.ts";
import { endProcessTrees, GRACE_MS, withDescendants } from "./process_tree.ts";
import { ROUND_TRIP_LIMIT_MS, stopSignals } from "./signals.ts";
import { describeSpawnError, describeTermination, terminationOf } from "./termination.ts";
import { startWorker } from "./worker.ts";

const READY = 0, SIGNAL = 1, STOPPED = 2, ROUND_TRIPS = 4;

/** Asking the worker would double the cost of a command this brief, which has hardly had time to answer Ctrl-C. */
const BRIEF_MS = 20;

/** The worker's whole program; it refers to nothing outside itself. */
function listen(signals: Record<string, number>, endChildren: () => Iterable<number>): void {
  // A listener is not told who sent a signal. Ctrl-C goes to the whole process group, and so also ends this idle shell.
  function startGroupMember(): Deno.ChildProcess | undefined {
    try {
      const streams = { stdin: "piped", stdout: "null", stderr: "null" } as const;
      return new Deno.Command("/bin/sh", { args: ["-c", "read _"], cwd: "/", ...streams }).spawn();
    } catch {
      return undefined;
    }
  }
  const member = "SIGINT" in signals ? startGroupMember() : undefined;
  async function endedByInterrupt(): Promise<boolean> {
    await member?.stdin.close().catch(() => {});
    return (await member?.status)?.code === 130;
  }
  let isCtrlC: Promise<boolean> | undefined;

  addEventListener("message", (event) => {
    const shared = new Int32Array((event as MessageEvent<SharedArrayBuffer>).data);
    const announce = (slot: number): void => void (Atomics.add(shared, slot, 1), Atomics.notify(shared, slot));
    for (const [name, number] of Object.entries(signals)) {
      Deno.addSignalListener(name as Deno.Signal, async () => {
        Atomics.store(shared, 1, number);
        // The command has got Ctrl-C itself, and decides what that means.
        const leaveCommand = name === "SIGINT" && await (isCtrlC ??= endedByInterrupt());
        for (const pause of leaveCommand ? [] : endChildren()) Atomics.wait(shared, 3, 0, pause);
        announce(2);
      });
    }
    Deno.addSignalListener("SIGURG", () => setTimeout(() => announce(4)));
    announce(0);
  });
}

let watcher: Int32Array | undefined;
let onInterruption: ((error: Interrupted) => void) | undefined;

/**
 * Names who is told of a signal that the worker has heard, which may come after the last command, or be caught by the
 * script. With nobody to tell, the process ends, as it would have without the worker.
 */
export function reportInterruptionsTo(listener: typeof onInterruption): void {
  onInterruption = listener;
}

/** One worker serves a run of commands, and ends once the script yields, so that it never keeps the process alive. */
function watchSignals(): Int32Array {
  if (watcher) return watcher;
  const shared = watcher = new Int32Array(new SharedArrayBuffer(20));
  // A Windows console sends Ctrl-C to every process on it.
  if (platform.windows) return shared;
  const endChildren = `() => (${endProcessTrees})([Deno.pid], ${GRACE_MS}, ${platform.linux}, ${withDescendants})`;
  const program = `(${listen})(${JSON.stringify(stopSignals())}, ${endChildren})`;
  const worker = startWorker(program);
  worker.postMessage(shared.buffer);
  Atomics.wait(shared, READY, 0, 10_000);
  queueMicrotask(() => {
    const signal = Atomics.load(shared, SIGNAL);
    if (signal !== 0) Atomics.wait(shared, STOPPED, 0, 3000);
    worker.terminate();
    watcher = undefined;
    if (signal === 0) return;
    if (onInterruption) onInterruption(new Interrupted(signal));
    else Deno.exit(128 + signal);
  });
  return shared;
}

/** Deno erases the current line of a terminal when a worker starts, so this goes before half a line is written. */
export function prepareForeground(): void {
  watchSignals();
}

/** A command may answer Ctrl-C and end before the worker has heard it. A harmless signal sent now arrives later still. */
function waitUntilSignalsHeard(shared: Int32Array): void {
  if (platform.windows) return;
  const before = Atomics.load(shared, ROUND_TRIPS);
  Deno.kill(Deno.pid, "SIGURG");
  Atomics.wait(shared, ROUND_TRIPS, before, ROUND_TRIP_LIMIT_MS);
}

function throwIfSignalled(shared: Int32Array): void {
  const signal = Atomics.load(shared, SIGNAL);
  if (signal === 0) return;
  Atomics.wait(shared, STOPPED, 0, 3000);
  throw new Interrupted(signal);
}

export interface ForegroundOptions {
  /** Stands for the command in `failure`. */
  name?: string;
  cwd?: string;
  env?: Record<string, string>;
  /** The streams to return instead of sharing. */
  capture?: "stdout" | "both";
}

export interface ForegroundResult {
  code: number;
  stdout: string;
  stderr: string;
  failure?: string;
}

/** Runs a command to its end. A program that cannot be started gives code 127. */
export function runForeground(words: readonly string[], options: ForegroundOptions = {}): ForegroundResult {
  const { cwd, env, capture } = options;
  const shared = watchSignals();
  throwIfSignalled(shared);
  // A live display gets out of the way.
  stdout.write("");
  const began = Date.now();
  let output: Deno.CommandOutput;
  try {
    output = commandFor(words, {
      cwd,
      env,
      stdin: capture === "both" ? "null" : "inherit",
      stdout: capture ? "piped" : "inherit",
      stderr: capture === "both" ? "piped" : "inherit",
    }).outputSync();
  } catch (error) {
    return { code: 127, stdout: "", stderr: "", failure: describeSpawnError(words[0], error, cwd) };
  }
  if (output.signal && output.signal in stopSignals()) Atomics.wait(shared, STOPPED, 0, ROUND_TRIP_LIMIT_MS);
  else if (capture !== "both" && Date.now() - began > BRIEF_MS) waitUntilSignalsHeard(shared);
  throwIfSignalled(shared);
  const decoder = new TextDecoder();
  return {
    code: output.code,
    stdout: capture ? decodeOutput(output.stdout) : "",
    stderr: capture === "both" ? decoder.decode(output.stderr) : "",
    failure: output.success ? undefined : describeTermination(options.name ?? words[0], terminationOf(output)),
  };
}
