import { type Child, type ChildOptions, startChild } from "./child.ts";
import { MARKS, processesSharingOutput, processesWithMark, withMark } from "./marks.ts";
import { stopProcesses } from "./process_tree.ts";
import type { Termination } from "./termination.ts";

/** A longer timer would fire at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** As `startChild`, but once its time is up the command is ended with all that it started, orphans too. */
export function startChildWithin(seconds: number, words: readonly string[], options: ChildOptions): Child {
  const mark = crypto.randomUUID();
  const child = startChild(words, { ...options, env: { ...options.env, ...withMark(mark, options.env[MARKS]) } });
  let stopping: Promise<void> | undefined;
  const timer = setTimeout(() => {
    if (child.hasExited()) return;
    stopping = stopProcesses([child.pid, ...processesWithMark(mark), ...processesSharingOutput(child.pid)]);
  }, Math.min(seconds * 1000, LONGEST_TIMER_MS));
  const termination = child.termination.then(async (ended): Promise<Termination> => {
    clearTimeout(timer);
    if (!stopping) return ended;
    await stopping;
    // It may have answered the signal by starting something more.
    await stopProcesses(processesWithMark(mark));
    return { kind: "timedOut", seconds };
  });
  return { ...child, termination };
}
