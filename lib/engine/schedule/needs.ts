import { RsconsError } from "../../system/errors.ts";
import { NumberTable } from "../files/number_table.ts";
import type { Graph } from "../graph/graph.ts";
import { NONE, type Step } from "../graph/step.ts";

/** A list for each step. Most have none, and finding that out is quicker than with a `Map`. */
class StepLists {
  readonly #places = new NumberTable();
  readonly #lists: (readonly Step[])[] = [NONE];

  get(step: Step): readonly Step[] {
    return this.#lists[this.#places.get(step.index)];
  }

  set(step: Step, list: readonly Step[]): void {
    this.#lists[this.#places.get(step.index) || this.#places.set(step.index, this.#lists.length)] = list;
  }
}

/** For each step of a build, the single steps that it waits for. Waits for whole groups are in group_waits.ts. */
export class Needs {
  readonly #firm = new StepLists();
  readonly #soft = new StepLists();
  /** Filled only in an audit: the needs of both kinds that a step has without its record. */
  readonly foreseen: Map<Step, readonly Step[]> = new Map();
  /** The steps whose late plan has given them inputs since their needs were found. */
  readonly outdated: Set<Step> = new Set();
  /** Counts the times that a step of the build has got further needs. */
  additions = 0;

  /** The steps that make what it names. A cycle among these is an error. */
  of(step: Step): readonly Step[] {
    return this.#firm.get(step);
  }

  /** The steps that it waits for unless that would close a cycle. */
  softOf(step: Step): readonly Step[] {
    return this.#soft.get(step);
  }

  set(step: Step, needs: readonly Step[]): void {
    this.#firm.set(step, needs);
  }

  setSoft(step: Step, needs: readonly Step[]): void {
    this.#soft.set(step, needs);
  }
}

export function cycleError(graph: Graph, cycle: readonly Step[]): unknown {
  const labels = [...cycle, cycle[0]].map((step) => step.label);
  if (labels.length > 22) labels.splice(10, labels.length - 20, "...");
  return graph.located(new RsconsError(`Dependency cycle: ${labels.join(" -> ")}`), cycle[0]);
}
