import type { Graph } from "../graph/graph.ts";
import type { Step } from "../graph/step.ts";
import { type GroupWaits, WaitRule } from "./group_waits.ts";
import { cycleError, type Needs } from "./needs.ts";

/** Who waits for whom, at a moment when no step can run. */
export interface Waits {
  readonly graph: Graph;
  readonly needs: Needs;
  readonly groups: GroupWaits;
  /** Its needs; for a running step, those that it has asked to wait for. */
  awaitedBy(step: Step): readonly Step[];
}

interface Wait {
  rule: WaitRule;
  awaited: Step;
}

/** The step and all that it still needs, nearest first. */
function withUnfinishedNeeds(step: Step, waits: Waits): Step[] {
  const found = new Set([step]);
  for (const each of found) {
    for (const need of waits.awaitedBy(each)) if (!waits.graph.states.isFinished(need)) found.add(need);
  }
  return [...found];
}

function waitOf(step: Step, waits: Waits): Wait {
  const { graph, needs, groups } = waits, isUnfinished = (each: Step): boolean => !graph.states.isFinished(each);
  const need = waits.awaitedBy(step).find(isUnfinished), softNeed = needs.softOf(step).find(isUnfinished);
  if (need) return { rule: WaitRule.Need, awaited: need };
  if (softNeed) return { rule: WaitRule.SoftNeed, awaited: softNeed };
  const { rule, members } = groups.blocking(step)!;
  const first = members.filter(isUnfinished).reduce((a, b) => b.index < a.index ? b : a);
  if (rule !== WaitRule.GeneratedHeaders) return { rule, awaited: first };
  // Where one generated header needs another, the compiles for the inner one go first.
  return { rule, awaited: withUnfinishedNeeds(first, waits).findLast((each) => groups.headerMakers.has(each))! };
}

/**
 * Follows the waits from a stuck step into a cycle, and lets the cycle's weakest rule give way. Returns the steps that
 * this may have freed, and throws if no rule can give way.
 */
export function breakCycle(stuck: Step, waits: Waits): Step[] {
  const path = new Map<Step, Wait>();
  let step = stuck;
  while (!path.has(step)) {
    path.set(step, waitOf(step, waits));
    step = path.get(step)!.awaited;
  }
  const steps = [...path.keys()], cycle = steps.slice(steps.indexOf(step));
  const waiter = cycle.reduce((weakest, each) => path.get(each)!.rule > path.get(weakest)!.rule ? each : weakest);
  const { rule, awaited } = path.get(waiter)!;
  if (rule < WaitRule.SoftNeed) throw cycleError(waits.graph, cycle);
  if (rule === WaitRule.SoftNeed) {
    waits.needs.setSoft(waiter, waits.needs.softOf(waiter).filter((need) => need !== awaited));
    return [waiter];
  }
  const freed = [waiter, ...withUnfinishedNeeds(awaited, waits)];
  for (const each of freed) waits.groups.waive(each, rule);
  return freed;
}
