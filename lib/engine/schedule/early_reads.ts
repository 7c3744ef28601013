import type { FileId } from "../files/files.ts";
import { NONE, type Step } from "../graph/step.ts";
import type { Workspace } from "../workspace.ts";
import type { Schedule } from "./schedule.ts";

/** Notices a job that read a generated file before the step that makes it had finished. */
export class EarlyReads {
  /** For each step, the makers that it has been sent to wait for. Once is enough: a cycle may keep it from waiting. */
  readonly #waitedFor = new Map<Step, Set<Step>>();

  constructor(private readonly workspace: Workspace, private readonly schedule: Schedule) {}

  /** The makers of what the job read that are unfinished, or that rewrote it after `finishedBefore` steps were done. */
  newLateMakers(step: Step, read: ReadonlySet<FileId>, succeeded: boolean, finishedBefore: number): readonly Step[] {
    const { graph, states, records } = this.workspace, waitedFor = this.#waitedFor.get(step), late = new Set<Step>();
    const sawChange = !succeeded || (records.of(step.key)?.doubtful ?? false);
    const consider = (maker: Step | undefined): void => {
      if (!maker || maker === step || waitedFor?.has(maker)) return;
      if (!states.isFinished(maker) || (sawChange && this.schedule.finishedAs(maker) > finishedBefore)) late.add(maker);
    };
    for (const file of read) {
      consider(graph.makerOf(file) ?? graph.makerAround(file));
      if (step.traits.tracesInputs) graph.stepsWritingIn(file).forEach(consider);
    }
    if (late.size === 0) return NONE;
    this.#waitedFor.set(step, late.union(waitedFor ?? new Set<Step>()));
    return [...late];
  }
}
