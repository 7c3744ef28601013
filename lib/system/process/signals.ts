import { platform } from "../platform.ts";

/** Hears the signals that stop a build, each by its number, until the returned function is called. */
export function onStopSignal(handler: (signalNumber: number) => void): () => void {
  const removers = Object.entries(platform.stopSignals).map(([signal, number]) => {
    const listener = (): void => handler(number);
    Deno.addSignalListener(signal as Deno.Signal, listener);
    return () => Deno.removeSignalListener(signal as Deno.Signal, listener);
  });
  return () => removers.forEach((remove) => remove());
}

/** Only for a process that inherited the signal blocked. */
const ROUND_TRIP_LIMIT_MS = 200;

let latest: Promise<void> = Promise.resolve();

async function roundTrip(): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>(), timer = setTimeout(resolve, ROUND_TRIP_LIMIT_MS);
  Deno.addSignalListener("SIGURG", resolve);
  Deno.kill(Deno.pid, "SIGURG");
  await promise;
  clearTimeout(timer);
  Deno.removeSignalListener("SIGURG", resolve);
}

/**
 * Resolves once the listeners have heard every signal that this process has got so far. Signals reach them through
 * another thread, which may lag; a harmless one sent now arrives after the others.
 */
export function signalsHeard(): Promise<void> {
  return platform.windows ? latest : latest = latest.then(roundTrip);
}
