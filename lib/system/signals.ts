import { platform } from "./platform.ts";

/** Hears the signals that stop a build, each by its number, until the returned function is called. */
export function onStopSignal(handler: (signalNumber: number) => void): () => void {
  const removers = Object.entries(platform.stopSignals).map(([signal, number]) => {
    const listener = (): void => handler(number);
    Deno.addSignalListener(signal as Deno.Signal, listener);
    return () => Deno.removeSignalListener(signal as Deno.Signal, listener);
  });
  return () => removers.forEach((remove) => remove());
}
