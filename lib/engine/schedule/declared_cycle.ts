import type { Graph } from "../graph/graph.ts";
import type { Step } from "../graph/step.ts";

/** A cycle among the steps' sources and `depends`, which can be told before any step is planned. */
export function findDeclaredCycle(graph: Graph): Step[] | undefined {
  const needsOf = (step: Step): Step[] =>
    [...step.sources, ...step.depends].flatMap((file) => graph.producerOf(file) ?? []).filter((need) => need !== step);
  const seen = new Set<Step>(),
    onPath = new Set<Step>(),
    path: Step[] = [],
    untried: Step[][] = [graph.steps.toReversed()];
  while (untried.length > 0) {
    const next = untried.at(-1)!.pop();
    if (next === undefined) {
      untried.pop();
      onPath.delete(path.pop()!);
    } else if (onPath.has(next)) {
      return path.slice(path.indexOf(next));
    } else if (!seen.has(next)) {
      seen.add(next);
      onPath.add(next);
      path.push(next);
      untried.push(needsOf(next));
    }
  }
}
