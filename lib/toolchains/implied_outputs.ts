import type { FileId, Files } from "../engine/files/files.ts";
import type { CommandTemplate } from "../engine/graph/command.ts";
import { NONE } from "../engine/graph/step.ts";
import type { StepFacts } from "../engine/graph/tools.ts";

/** The files that a step's command writes because of its options, besides the step's target. */
export function impliedOutputs(_step: StepFacts, _template: CommandTemplate, _files: Files): readonly FileId[] {
  return NONE;
}
