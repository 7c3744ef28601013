// A command that runs before the build that it relies on would quietly use old files.
import { RsconsError } from "../system/errors.ts";
import { childOf, isAbsolutePath } from "../system/paths.ts";
import { ABSENT, isExecutable, probe } from "../system/stat.ts";
import { programCandidates } from "../system/which.ts";
import type { Project } from "./project.ts";

/**
 * Refuses to run a program that is still to be built. While cleaning or listing nothing is built, so there it runs as
 * it is; if it is missing although the script has called `build()`, the result is true, to pass over the command.
 */
export function guardProgram(caller: string, project: Project, programs: readonly string[], cwd = "."): boolean {
  const { engine } = project;
  if (engine.building || engine.graph.steps.length === 0) return false;
  for (const program of programs) {
    const paths = programCandidates(program).map((path) => isAbsolutePath(path) ? path : childOf(cwd, path));
    const target = paths.find((path) => engine.willMake(path) || isExecutable(path));
    if (target === undefined || !engine.willMake(target)) continue;
    if (!project.mayBuild) return project.skippedBuild && probe(target) === ABSENT;
    throw new RsconsError(
      `${caller}: ${program} is registered but not built yet. Put \`await build()\` before this call.`,
    );
  }
  return false;
}

/** Refuses to go on while the running action has a `needs` in progress, or steps that are not built. */
export function refuseUnfinishedWork(caller: string, project: Project): void {
  const run = project.runner.current;
  if (run?.firstStep === undefined || project.engine.building || project.configuration.session) return;
  if (run.needs.pending > 0) {
    throw new RsconsError(
      `${caller}: a \`needs\` of task '${run.task.name}' is still running. Put \`await\` before it.`,
    );
  }
  if (run.passive) return;
  const step = project.engine.unbuilt(run.firstStep).findLast(({ scope }) =>
    !project.openEnvironments.includes(scope.owner)
  );
  if (!step) return;
  throw new RsconsError(
    `${caller}: task '${run.task.name}' has registered steps that are not built yet, such as ` +
      `${project.engine.files.label(step.target)}. Put \`await build()\` before this call.`,
  );
}
