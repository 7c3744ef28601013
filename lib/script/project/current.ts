import { RsconsError } from "../../system/errors.ts";
import { reportInterruptionsTo } from "../../system/process/foreground.ts";
import type { Project } from "./project.ts";

let current: Project | undefined;

/** The project that the script's free functions work on; none outside a run. */
export function currentProject(): Project | undefined {
  return current;
}

export function setCurrentProject(project: Project | undefined): void {
  current = project;
  reportInterruptionsTo(project && ((error) => project.noting(error)));
}

export function projectFor(caller: string): Project {
  if (current) return current;
  throw new RsconsError(`${caller} works only in a build script. Start the script with rscons, or pass it to run().`);
}
