// A compile may include any generated header without saying so. A build of only some steps must make those too.
import { absolutePath, parentOf, withoutTrailingSlash } from "../../system/fs/paths.ts";
import type { Step } from "../graph/step.ts";
import type { Workspace } from "../workspace.ts";
import { makesHeaders } from "./group_waits.ts";

/** Whether a word such as `-IFOLDER` ends in this file of the build directory, or in a folder above it. */
function isNamedIn(words: readonly string[], file: string, { buildDir, options }: Workspace): boolean {
  for (let path = file; path.length >= buildDir.length && path !== parentOf(path); path = parentOf(path)) {
    const spellings = [path, absolutePath(path, options.root)];
    if (words.some((word) => spellings.some((spelling) => word.endsWith(spelling)))) return true;
  }
  return false;
}

/**
 * The steps outside the build whose headers these compiles may read. Another variant's are among them only if they
 * write outside the build directory, or where a compile's command points.
 */
export function headerMakersFor(workspace: Workspace, compiles: readonly Step[]): Step[] {
  const { graph, states, files, variants } = workspace;
  const makers = graph.steps.filter((step) =>
    states.isOutsideBuild(step) && !step.onRequest && !graph.withheld.has(step) && makesHeaders(step)
  );
  const present = new Set(compiles.map((step) => variants.get(step.scope.owner)));
  if (present.has(undefined) || makers.length === 0) return makers;

  const oneOfEachCommand = [...new Map(compiles.map((step) => [step.template, step])).values()];
  const words = oneOfEachCommand.flatMap((step) => step.command?.words ?? []).map(withoutTrailingSlash);
  const sourceFolders = new Set(compiles.flatMap((step) => step.sources.map((file) => parentOf(files.names[file]))));
  const mayBeRead = (path: string): boolean =>
    !workspace.isInBuildDir(path) || sourceFolders.has(parentOf(path)) || isNamedIn(words, path, workspace);
  return makers.filter((step) => {
    const variant = variants.get(step.scope.owner);
    return variant === undefined || present.has(variant) || step.outputs.some((file) => mayBeRead(files.names[file]));
  });
}
