// Tells one task's code from another's where both are under way: beside each other, or after a `needs` with no `await`.
import type { TaskRun } from "./run.ts";

interface Storage {
  getStore(): TaskRun | undefined;
  run<T>(run: TaskRun | undefined, body: () => T): T;
}

let storage: Storage | undefined;

/** Only a run that needs it pays for loading the module. */
export async function prepareTaskContext(): Promise<void> {
  const { AsyncLocalStorage } = await import("node:async_hooks");
  storage ??= new AsyncLocalStorage() as Storage;
}

export function runInContext(): TaskRun | undefined {
  return storage?.getStore();
}

/** All that `body` does and awaits belongs to this run, or to none. */
export function inContextOf<T>(run: TaskRun | undefined, body: () => T): T {
  return storage!.run(run, body);
}
