import type { Calls } from "./calls.ts";

const [SYS_SCHED_SETATTR, SYS_SCHED_GETATTR] = Deno.build.arch === "x86_64" ? [314, 315] : [274, 275];
// The offsets, in words, of the fields of `struct sched_attr`.
const POLICY = 1, FLAGS = 2, NICE = 4, RUNTIME = 6, WORDS = 12;
const SCHED_OTHER = 0, RESET_ON_FORK = 1;
const SHORTEST_TURN_NS = 100_000;

/**
 * While jobs keep every CPU busy, this thread must wait for a turn before it can start the next. From Linux 6.12 on, a
 * thread that asks for shorter turns gets them sooner, with no larger share. Children do not inherit that.
 */
export function askForShortTurns(calls: Calls): void {
  const attributes = new Int32Array(WORDS);
  if (calls.syscallWithStruct(SYS_SCHED_GETATTR, 0, attributes, attributes.byteLength, 0) !== 0) return;
  // The flag would also keep a raised priority from the jobs.
  if (attributes[POLICY] !== SCHED_OTHER || attributes[NICE] < 0) return;
  attributes[FLAGS] |= RESET_ON_FORK;
  attributes[RUNTIME] = SHORTEST_TURN_NS;
  calls.syscallWithStruct(SYS_SCHED_SETATTR, 0, attributes, 0, 0);
}
