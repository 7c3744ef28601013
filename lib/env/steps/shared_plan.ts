// Most objects of a program or a library differ only in target and source. Such objects have one plan.
import type { Plan, Step as Node } from "../../engine/graph/step.ts";
import { mayImplyOutputs } from "../../toolchains/implied_outputs.ts";
import type { Language, VarValue } from "../types.ts";
import type { Literal } from "../vars/expander.ts";
import { BarrierNames } from "./barrier_names.ts";
import type { CallVars } from "./call_vars.ts";

interface ObjectStep {
  readonly node: Node;
  readonly language: Language | undefined;
  readonly callVars: CallVars;
  readonly hasOwnVars: boolean;
  lookUp(name: string): VarValue | Literal;
}

const isOrdinary = (step: ObjectStep): boolean =>
  step.node.movable && step.node.sources.length === 1 && !step.hasOwnVars;

/** The plan that another object has offered, if it holds for this one too. */
export function sharedPlanFor(step: ObjectStep): Plan | undefined {
  const offer = step.callVars.planning.offer;
  return offer && offer.parent === step.node.parent && offer.language === step.language && isOrdinary(step)
    ? offer.plan
    : undefined;
}

/** Lets the next objects have a plan, unless making it would do more for them than expand the command. */
export function offerPlan(step: ObjectStep, plan: Plan): void {
  const { node: { parent, traits }, language, callVars: { planning, scope } } = step;
  const isAlike = isOrdinary(step) && ![...planning.templates.values()].includes(null) && !traits.tracesInputs &&
    step.lookUp("JOB_POOL") === undefined && BarrierNames.of(scope).isEmpty && !mayImplyOutputs(plan.template!, traits);
  if (isAlike) planning.offer = { parent, language, plan };
}
