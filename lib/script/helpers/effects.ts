import { projectPath, workingFolder } from "../../system/fs/paths.ts";
import { stdout } from "../../system/output.ts";
import { currentProject } from "../project/current.ts";

/** The working directory as the script believes it to be. */
export function scriptFolder(): string {
  return currentProject()?.missingFolder ?? workingFolder();
}

/** Does something; while configure is replayed, gives its stored result instead. `call` says what is done. */
export function remembered<T>(call: readonly unknown[], perform: () => T): T {
  const project = currentProject();
  if (!project) return perform();
  project.refuseIfInterrupted();
  const { session } = project.configuration;
  try {
    return session ? session.remember([...call, projectPath(scriptFolder(), project.root)], perform) : perform();
  } catch (error) {
    throw project.noting(error);
  }
}

/** In a dry run, prints what would be done and returns true. */
export function onlyShown(describe: () => string): boolean {
  const project = currentProject();
  if (!project?.engine.options.dryRun) return false;
  if (project.invocation.mode === "run") stdout.line(describe());
  return true;
}
