// The working directory and PATH. Both are put back when the run is over.
import type { OneOrMany } from "../../env/types.ts";
import { reasonOf, RsconsError } from "../../system/errors.ts";
import { callSynchronously, expect, FUNCTION, isText, NAME } from "../../system/expect.ts";
import { absolutePath } from "../../system/fs/paths.ts";
import { platform } from "../../system/platform.ts";
import { searchPath } from "../../system/process/which.ts";
import { currentProject } from "../project/current.ts";
import { onlyShown, scriptFolder } from "./effects.ts";
import { isPromisedResult } from "./sh.ts";

function enter(dir: string): void {
  const project = currentProject(), folder = absolutePath(platform.slashed(dir), scriptFolder());
  try {
    Deno.chdir(folder);
    if (project) project.missingFolder = undefined;
  } catch (error) {
    const replaying = project?.configuration.session?.live === false;
    if (!replaying && !onlyShown(() => `cd ${platform.quote(dir)}`)) {
      throw new RsconsError(`cd: cannot enter ${dir}: ${reasonOf(error)}.`);
    }
    project!.missingFolder = folder;
  }
}

/** Changes the working directory. */
export function cd(dir: string): void;
/** Runs `body` in another working directory, and returns its result. */
export function cd<T>(dir: string, body: () => T): T;
/** Changes the working directory: for good, or while a body runs. */
export function cd<T>(dir: string, body?: () => T): T | void;
export function cd(dir: string, body?: () => unknown): unknown {
  expect("cd", "the folder", dir, NAME);
  if (body === undefined && currentProject()?.runner.current?.parallel) {
    throw new RsconsError(
      "cd: tasks that run side by side share one working directory. Give cd a body, or the command a cwd.",
    );
  }
  if (body === undefined) return enter(dir);
  expect("cd", "the body", body, FUNCTION);
  const before = scriptFolder();
  enter(dir);
  try {
    const result = body();
    if (!isPromisedResult(result)) callSynchronously("The body of cd", () => result);
    return result;
  } finally {
    enter(before);
  }
}

/** The absolute path of the working directory. */
export function pwd(): string {
  return scriptFolder();
}

function folderForPath(caller: string, dir: string): string {
  expect(caller, "the folder", dir, NAME);
  const folder = absolutePath(platform.slashed(dir), scriptFolder());
  if (folder.includes(platform.pathSeparator)) {
    throw new RsconsError(`${caller}: ${folder} cannot stand on PATH, since it holds a '${platform.pathSeparator}'.`);
  }
  currentProject()?.configuration.session?.note(caller, folder);
  return folder;
}

const setPath = (folders: readonly string[]): void => Deno.env.set("PATH", folders.join(platform.pathSeparator));

/** Adds a folder, made absolute, to the end of PATH. */
export function pathAppend(dir: string): void {
  setPath([...searchPath(), folderForPath("pathAppend", dir)]);
}

/** Adds a folder, made absolute, to the start of PATH. */
export function pathPrepend(dir: string): void {
  setPath([folderForPath("pathPrepend", dir), ...searchPath()]);
}

/** Replaces PATH with this text, or with these folders. */
export function pathSet(path: OneOrMany<string>): void {
  const folders = [path].flat();
  expect("pathSet", "the path", path, ["a string or a list of strings", () => folders.every(isText)]);
  // Those that are there already come from the user's shell, and another shell is no reason to configure again.
  const present = searchPath();
  const added = folders.flatMap((text) => text.split(platform.pathSeparator)).filter((dir) => !present.includes(dir));
  currentProject()?.configuration.session?.note("pathSet", added);
  setPath(folders);
}

/** The folders on PATH, in order. */
export function pathComponents(): string[] {
  return searchPath();
}
