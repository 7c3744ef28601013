// A command that runs before the build that it relies on would quietly use old files.
import { StepState } from "../../engine/graph/step_states.ts";
import { RsconsError } from "../../system/errors.ts";
import { isName } from "../../system/expect.ts";
import { childOf, isAbsolutePath } from "../../system/fs/paths.ts";
import { FileKind, isExecutable, kindOf } from "../../system/fs/stat.ts";
import { programCandidates } from "../../system/process/which.ts";
import type { Project } from "../project/project.ts";

/** Why a target of this run has not been made, if it has not. */
function unbuilt({ engine }: Project, path: string): "registered" | "left out" | undefined {
  const state = engine.stateOfMaker(path);
  if (state === StepState.Registered) return "registered";
  return state === StepState.Dormant && engine.options.targets.length > 0 ? "left out" : undefined;
}

function notBuilt(caller: string, project: Project, path: string, name = path): RsconsError {
  return new RsconsError(
    unbuilt(project, path) === "left out"
      ? `${caller}: ${name} was left out by -t, so it may be out of date. Add -t ${path}.`
      : `${caller}: ${name} is registered but not built yet. Put \`await build()\` before this call.`,
  );
}

/** Refuses to take or change a file that is still to be built. */
export function guardFiles(caller: string, project: Project, paths: readonly unknown[]): void {
  const { engine } = project;
  if (project.insideBuild || engine.graph.steps.length === 0 || !project.mayBuild || project.configuration.session) {
    return;
  }
  const path = paths.filter(isName).find((path) => unbuilt(project, path));
  if (path !== undefined) throw notBuilt(caller, project, path);
}

/**
 * Refuses to run a program that is still to be built. While cleaning or listing nothing is built, so there it runs as
 * it is; if it is missing although the script has called `build()`, the result is true, to pass over the command.
 */
export function guardProgram(caller: string, project: Project, programs: readonly string[], cwd = "."): boolean {
  const { engine } = project;
  if (project.insideBuild || engine.graph.steps.length === 0) return false;
  for (const program of programs) {
    const paths = programCandidates(program).map((path) => isAbsolutePath(path) ? path : childOf(cwd, path));
    const target = paths.find((path) => unbuilt(project, path) || isExecutable(path));
    if (target === undefined || !unbuilt(project, target)) continue;
    if (!project.mayBuild) return project.skippedBuild && kindOf(target) === FileKind.Absent;
    throw notBuilt(caller, project, target, program);
  }
  return false;
}

/** Refuses to go on while the running action has a `needs` in progress, or steps that are not built. */
export function refuseUnfinishedWork(caller: string, project: Project): void {
  const run = project.runner.current;
  if (run?.firstStep === undefined || project.insideBuild || project.configuration.session) return;
  if (run.needs.pending > 0) {
    throw new RsconsError(
      `${caller}: a \`needs\` of task '${run.task.name}' is still running. Put \`await\` before it.`,
    );
  }
  if (run.passive) return;
  const step = project.unbuiltBy(run).findLast(({ scope }) => !project.openEnvironments.includes(scope.owner));
  if (!step) return;
  throw new RsconsError(
    `${caller}: task '${run.task.name}' has registered steps that are not built yet, such as ` +
      `${project.engine.files.label(step.target)}. Put \`await build()\` before this call.`,
  );
}
