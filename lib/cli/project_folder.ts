// Where the project is, for a user who stands in one of its folders.
import { SCRIPT_NAMES, scriptNameIn } from "../script/loader/find.ts";
import { RsconsError } from "../system/errors.ts";
import { childOf, parentOf, workingFolder } from "../system/fs/paths.ts";
import { FileKind, kindOf, statOf } from "../system/fs/stat.ts";
import type { CommandLine } from "./options/command_line.ts";
import { enterFolder } from "./options/settings.ts";

/** What the root of a repository holds. */
const REPOSITORY_MARKS = [".git", ".hg", ".jj", ".svn"];

/** The variable that tells a run which project's run has started it. */
const CALLING_PROJECT = "RSCONS_CALLING_PROJECT";

const isRepositoryRoot = (folder: string): boolean =>
  REPOSITORY_MARKS.some((mark) => kindOf(childOf(folder, mark), false) !== FileKind.Absent);

/** Anybody can leave a script, or a link to one, in a shared folder such as /tmp. */
function refuseIfForeign(script: string): void {
  const user = Deno.uid(), behindSudo = user === 0 ? Number(Deno.env.get("SUDO_UID")) : user;
  const owners = [statOf(script, false)?.owner, statOf(script)?.owner];
  if (user === null || owners.every((owner) => owner === user || owner === behindSudo)) return;
  throw new RsconsError(
    `There is no ${SCRIPT_NAMES[0]} here, and ${script} belongs to another user.\n` +
      `If you trust it, run rscons -C ${parentOf(script)}.`,
  );
}

/** The nearest folder with a script, from this one up to the root of its repository. */
function folderWithScript(start: string): string | undefined {
  for (let folder = start;; folder = parentOf(folder)) {
    const name = scriptNameIn(folder);
    if (name !== undefined && folder !== start) refuseIfForeign(childOf(folder, name));
    if (name !== undefined) return folder;
    if (isRepositoryRoot(folder) || parentOf(folder) === folder) return undefined;
  }
}

/** Changes to the folder that the command line means. `scriptIsNamed` is for a caller that brings its own. */
export function enterProject(line: CommandLine, scriptIsNamed = false): void {
  line.values("directory").forEach(enterFolder);
  if (scriptIsNamed) return;
  const stays = (["directory", "script", "init", "help", "version", "completions", "complete"] as const)
    .some((option) => line.has(option));
  const start = workingFolder(), root = stays || Deno.env.has("RSCONS_DEPTH") ? undefined : folderWithScript(start);
  // A task that runs rscons in a folder with no script would otherwise run itself without end.
  if (root !== undefined && root !== start && root !== Deno.env.get(CALLING_PROJECT)) {
    enterFolder(root);
    line.subfolder = start.slice(childOf(root, "").length);
  }
  Deno.env.set(CALLING_PROJECT, workingFolder());
}
