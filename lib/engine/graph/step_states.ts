import { NumberTable } from "../files/number_table.ts";
import type { Step } from "./step.ts";

/** How far a step has got. A build takes it from `Registered` through the next three to `Done` or `Failed`. */
export enum StepState {
  /** In no build yet, or left over by one that stopped early. */
  Registered,
  /** In a build, and waiting for other steps. */
  Waiting,
  /** Found out of date, and waiting for a job slot. */
  Ready,
  /** Its job has started. Its function may have given up the slot to wait for other steps. */
  Running,
  /** Left out by `-t` or undone by `clean`: built only if another step needs it. */
  Dormant,
  /** Built, or found up to date. */
  Done,
  /** It failed, or a step that it needs did. */
  Failed,
  /** Withdrawn by the script, or replaced by a later step for its target. */
  Dropped,
}

/** The state of each step of a run. */
export class StepStates {
  readonly #states = new NumberTable();
  /** The steps that have run, or in a dry run would have, since they were last cleaned. */
  readonly ran: Set<Step> = new Set();

  of(step: Step): StepState {
    return this.#states.get(step.index);
  }

  set(step: Step, state: StepState): void {
    this.#states.set(step.index, state);
  }

  isFinished(step: Step): boolean {
    return this.#states.get(step.index) >= StepState.Done;
  }

  /** Whether it is still to be built, and no build has taken it in. */
  isOutsideBuild(step: Step): boolean {
    const state = this.#states.get(step.index);
    return state === StepState.Registered || state === StepState.Dormant;
  }
}
