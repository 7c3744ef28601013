import type { BuildTools } from "../check/build_tools.ts";
import type { Step } from "../graph/step.ts";
import { StepState } from "../graph/step_states.ts";
import type { Workspace } from "../workspace.ts";
import { headerMakersFor } from "./header_makers.ts";
import type { Needs } from "./needs.ts";
import { Order } from "./order.ts";
import { selectTargets } from "./selection.ts";

/** Decides which steps a build holds: at its start, and again whenever a hook or a function registers more. */
export class Intake {
  readonly #order: Order;
  /** The index of the first step of the present round, and of the first that no round has seen. */
  #roundStart = 0;
  #seen: number;
  #rounds = 0;
  /** How many steps were planned as the build began. */
  readonly #planned: number;

  constructor(private readonly workspace: Workspace, private readonly tools: BuildTools, needs: Needs, since: number) {
    this.#order = new Order(workspace, tools, needs);
    this.#seen = since;
    this.#planned = workspace.graph.steps.length;
  }

  get hasNewSteps(): boolean {
    return this.#seen < this.workspace.graph.steps.length;
  }

  /** Begins a round with the steps registered since the last. */
  planNewSteps(): Step[] {
    const { graph, states } = this.workspace, from = this.#roundStart = this.#seen, first = this.#rounds++ === 0;
    if (!first || graph.steps.length > this.#planned) graph.prepare(from);
    this.#seen = graph.steps.length;
    const fresh = graph.steps.slice(from)
      .filter((step) => states.of(step) === StepState.Registered && (!first || step.rootIndex >= from));
    return graph.withheld.size === 0 ? fresh : fresh.filter((step) => !graph.withheld.has(step));
  }

  /** Ends the round. Returns the steps that join the build, each after its needs. */
  admit(fresh: readonly Step[], wanted: readonly Step[]): Step[] {
    const { workspace } = this, { chosen } = workspace, hasTargets = workspace.options.targets.length > 0;
    const first = this.#rounds === 1, steps: Step[] = [];
    this.#order.admit(first ? chosen ?? (hasTargets ? selectTargets(workspace, fresh) : fresh) : fresh, steps);
    this.#order.admit(wanted, steps);
    this.#order.admitNewNeeds(steps);
    if (chosen || hasTargets) this.#admitHeaderMakers(steps);
    for (let i = 0; i < steps.length; i++) {
      const step = steps[i];
      step.registeredLate ||= !first && step.index >= this.#roundStart;
      // A barrier must not come between a running step and those that it registers.
      if (step.registeredLate) step.barriersBefore = step.parent?.scope === step.scope ? step.parent.barriersBefore : 0;
      // A missing launcher is an error before any job starts, and the job limits depend on which there are.
      this.tools.of(step).starter.launcherOf(step);
    }
    return steps;
  }

  /** A maker of headers may itself need compiles, and those further headers. */
  #admitHeaderMakers(steps: Step[]): void {
    for (let seen = 0; seen < steps.length;) {
      const compiles = steps.slice(seen).filter((step) => step.traits.compiles);
      seen = steps.length;
      if (compiles.length > 0) this.#order.admit(headerMakersFor(this.workspace, compiles), steps);
    }
  }
}
