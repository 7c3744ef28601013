import type { Step as Node } from "../../engine/graph/step.ts";
import { RsconsError } from "../../system/errors.ts";

/** How long a line of steps may be in which each was registered for the sake of the one before. */
const GENERATION_LIMIT = 1000;

export function refuseEndlessHooks(node: Node, builder: string): void {
  let generations = 0;
  for (let step = node.parent; step; step = step.parent) generations++;
  if (generations < GENERATION_LIMIT) return;
  throw new RsconsError(
    `A hook keeps registering ${builder} steps, since it also sees those that it registers. Have it test step.builder.`,
  );
}
