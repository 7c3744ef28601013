import type { Step } from "../../engine/graph/step.ts";
import { StepState, type StepStates } from "../../engine/graph/step_states.ts";
import { GroupWaits } from "../../engine/schedule/group_waits.ts";

/** When each step that ran began and ended, by any count that only grows. */
export type RunTimes = ReadonlyMap<Step, { began: number; ended: number }>;

/** Tells whether one step comes after another in every build, and not just by chance or by what a record taught. */
export class PromisedOrder {
  readonly #followers = new Map<Step, Set<Step>>();

  /** `needsOf` gives the single steps that one would wait for in a clean build. */
  constructor(
    private readonly states: StepStates,
    private readonly steps: ReadonlySet<Step>,
    private readonly needsOf: (step: Step) => readonly Step[],
    private readonly times: RunTimes,
  ) {}

  waitsFor(step: Step, maker: Step): boolean {
    // An earlier build of this run has made it, or none will.
    if (!this.steps.has(maker)) return this.states.of(maker) === StepState.Done;
    if (this.needsOf(step).includes(maker)) return true;
    if (!this.#followers.has(maker)) this.#followers.set(maker, this.#followersOf(maker));
    return this.#followers.get(maker)!.has(step);
  }

  /** The steps that could never end if `first` did not. */
  #followersOf(first: Step): Set<Step> {
    const followers = new Set<Step>(), groups = new GroupWaits(), ended = this.times.get(first)?.ended ?? 0;
    const add = (step: Step): void => {
      if (followers.has(step)) return;
      followers.add(step);
      groups.join(step);
      // A function ends only after the steps that it registers.
      if (step.registeredLate && step.parent?.function) add(step.parent);
    };
    const isHeld = (step: Step): boolean =>
      this.needsOf(step).some((need) => followers.has(need)) || groups.blocking(step) !== undefined ||
      (step.registeredLate && step.parent !== undefined && isHeld(step.parent));
    // For a step that began sooner, any rule that says otherwise gave way in a cycle.
    const later = [...this.steps].filter((step) => (this.times.get(step)?.began ?? Infinity) > ended);
    add(first);
    for (let count = 0; count < followers.size;) {
      count = followers.size;
      for (const step of later) if (!followers.has(step) && isHeld(step)) add(step);
    }
    return followers;
  }
}
