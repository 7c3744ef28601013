import type { Step } from "../graph/step.ts";
import type { Workspace } from "../workspace.ts";
import type { StepCheck, Verdict } from "./up_to_date.ts";

/** The steps that each step waits for. */
export interface NeedsLookup {
  of(step: Step): readonly Step[];
  softOf(step: Step): readonly Step[];
}

/** The check of a dry run, in which no file changes: a step that would run is taken to change its outputs. */
export class DryRunCheck implements StepCheck {
  constructor(
    private readonly workspace: Workspace,
    private readonly real: StepCheck,
    private readonly needs: NeedsLookup,
  ) {}

  verdictOn(step: Step): Verdict {
    const verdict = this.real.verdictOn(step);
    if (verdict.reason !== undefined || step.traits.folder) return verdict;
    const onlyOrders = ({ target }: Step): boolean => step.after.includes(target) && !step.sources.includes(target);
    const need = [...this.needs.of(step), ...this.needs.softOf(step)]
      .find((each) => this.#wouldChange(each) && !onlyOrders(each));
    if (!need) return verdict;
    if (!step.duplicateOf && (step.template || step.function)) return { reason: `${need.label} would be rebuilt` };
    // A step with no work of its own passes the change on.
    this.workspace.states.ran.add(step);
    return verdict;
  }

  whyCannotRun(step: Step): string | undefined {
    // One of those steps may be what puts the source there.
    return this.needs.softOf(step).length > 0 ? undefined : this.real.whyCannotRun(step);
  }

  /** A folder changes through the steps that fill it, and not by being made. */
  #wouldChange(step: Step): boolean {
    const { graph, states: { ran } } = this.workspace;
    if (step.traits.folder) return graph.steps.some((part) => part.parent === step && ran.has(part));
    return ran.has(step);
  }
}
