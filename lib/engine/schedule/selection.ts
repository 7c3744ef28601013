import { isBelow } from "../../system/fs/paths.ts";
import { PHONY } from "../files/files.ts";
import type { Step } from "../graph/step.ts";
import { StepState } from "../graph/step_states.ts";
import type { Workspace } from "../workspace.ts";

/** The steps that `-t` asks for. The others go dormant. */
export function selectTargets(workspace: Workspace, steps: readonly Step[]): Step[] {
  const { files, options, buildDir, matchedTargets, states } = workspace, chosen = new Set<Step>();
  for (const target of options.targets) {
    const file = files.path(target.replace(/^\^\^?(?=\/)/, () => buildDir)), phony = files.known(PHONY + target);
    const answers = (step: Step): boolean =>
      step.target === phony || step.outputs.includes(file) || (step.traits.compiles && step.sources.includes(file)) ||
      (step.fillsFolder && isBelow(files.names[file], step.label));
    for (const step of steps.filter(answers)) {
      chosen.add(step);
      matchedTargets.add(target);
    }
  }
  for (const step of steps) if (!chosen.has(step)) states.set(step, StepState.Dormant);
  return [...chosen];
}
