import type { BuildStep } from "../../env/steps/build_step.ts";
import { RsconsError } from "../../system/errors.ts";
import { isCode } from "../../toolchains/suffixes.ts";
import type { Suffixes } from "./languages.ts";

/** Refuses a compile, an archive or a link that would overwrite a source, as it does when its target was left out. */
export function refuseSourceAsTarget(step: BuildStep, suffixes: Suffixes): void {
  const { target, node, scope: { engine } } = step;
  if (node.movable || !step.files.isPath(node.target)) return;
  const isSource = isCode(target) || target === engine.script || suffixes.find(target) !== undefined;
  if (!isSource || !engine.holdsUnmadeFile(target)) return;
  throw new RsconsError(
    `${step.builder}: the target ${target} is an existing source, and would be overwritten. Is the target missing? ` +
      `It comes first, as in ${step.builder}("^/name", [sources]). If ${target} is meant to be built, delete it.`,
  );
}
