// A command that runs before the build that it relies on would quietly use old files.
import { RsconsError } from "../system/errors.ts";
import { childOf, isAbsolutePath } from "../system/paths.ts";
import { programCandidates } from "../system/which.ts";
import type { Project } from "./project.ts";

export function isUnbuiltProgram({ engine }: Project, program: string, cwd = "."): boolean {
  if (engine.building || engine.graph.steps.length === 0) return false;
  return programCandidates(program).some((path) => engine.willMake(isAbsolutePath(path) ? path : childOf(cwd, path)));
}

export function unbuiltProgramError(caller: string, program: string): RsconsError {
  return new RsconsError(
    `${caller}: ${program} is registered but not built yet. Put \`await build()\` before this call.`,
  );
}

/** Refuses to go on while the running action has a `needs` in progress, or steps that are not built. */
export function refuseUnfinishedWork(caller: string, project: Project): void {
  const run = project.runner.current;
  if (run?.firstUnbuilt === undefined || project.engine.building || project.configuration.session) return;
  if (run.needs.pending > 0) {
    throw new RsconsError(
      `${caller}: a \`needs\` of task '${run.task.name}' is still running. Put \`await\` before it.`,
    );
  }
  if (run.passive) return;
  const step = project.engine.unbuilt(run.firstUnbuilt).findLast(({ scope }) =>
    !project.openEnvironments.includes(scope.owner)
  );
  if (!step) return;
  throw new RsconsError(
    `${caller}: task '${run.task.name}' has registered steps that are not built yet, such as ` +
      `${project.engine.files.label(step.target)}. Put \`await build()\` before this call.`,
  );
}
