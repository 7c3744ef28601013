// The file helpers as a script gets them: a dry run only shows them, and a replay of configure passes over them.
import type { Nested, OneOrMany } from "../../env/types.ts";
import { expect, isText } from "../../system/expect.ts";
import { globFiles } from "../../system/fs/glob.ts";
import { workingFolder } from "../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import { warn } from "../../system/output.ts";
import { quoteWord } from "../../system/process/shell_words.ts";
import { currentProject } from "../project/current.ts";
import { downloadFile, type DownloadOptions } from "./download/download.ts";
import { onlyShown, remembered } from "./effects.ts";
import { guardFiles } from "./unbuilt_targets.ts";
import * as plain from "./file_ops/mod.ts";

type Paths = OneOrMany<string>;
type Owner = number | string | null;

function requireBuilt(caller: string, paths: Paths): void {
  const project = currentProject();
  if (project) guardFiles(caller, project, [paths].flat());
}

/** Helpers take paths as they are, so this would make a folder called `^` or `${prefix}`. */
function warnIfUnexpanded(path: unknown): void {
  const first = typeof path === "string" && /^(\^\^?(?=\/)|\$\{[\w:]+\}(?=\/|$))/.exec(path)?.[0];
  if (!first || !currentProject() || kindOf(first, false) !== FileKind.Absent) return;
  warn(`file helpers take ${path} as it is written. To expand it, use e.expand("${path}").`);
}

/** `command` is what a dry run shows before the arguments. */
function perform<Args extends unknown[]>(command: string, helper: (...args: Args) => void, ...args: Args): void {
  const show = (arg: unknown): string[] => {
    if (typeof arg === "number") return [arg.toString(command.startsWith("chmod") ? 8 : 10)];
    return typeof arg === "string" ? [quoteWord(arg)] : arg === null ? ["-"] : [];
  };
  remembered([command, args], () => {
    args.flat().forEach(warnIfUnexpanded);
    if (!onlyShown(() => [command, ...args.flat().flatMap(show)].join(" "))) helper(...args);
  });
}

/** The files and folders that match any pattern, sorted. Patterns take `*`, `?`, `[…]`, `{a,b}` and `**`. */
export function glob(...patterns: Nested<string>[]): string[] {
  const flat = (patterns as unknown[]).flat(Infinity) as string[];
  for (const pattern of flat) expect("glob", "a pattern", pattern, ["a string", isText]);
  const matches = globFiles(flat);
  currentProject()?.invocation.onGlob?.(flat, workingFolder(), [...matches]);
  return matches;
}

/** Fetches a URL into a file. With `sha256sum`, a file that matches already is kept, and a mismatch is an error. */
export function download(url: string, file: string, options?: DownloadOptions): void {
  perform("download", downloadFile, url, file, options);
}

/** Sets the mode of files, like `chmod`: `0o755`, `"755"` or `"u+x,go-w"`. */
export function chmod(mode: number | string, paths: Paths): void {
  requireBuilt("chmod", paths);
  perform("chmod", plain.chmod, mode, paths);
}

/** As `chmod`, with all that is inside folders. */
export function chmodR(mode: number | string, paths: Paths): void {
  requireBuilt("chmodR", paths);
  perform("chmod -R", plain.chmodR, mode, paths);
}

/** Sets the owner and group of files, by name or number, like `chown`. `null` leaves one as it is. */
export function chown(user: Owner, group: Owner, paths: Paths): void {
  requireBuilt("chown", paths);
  perform("chown", plain.chown, user, group, paths);
}

/** As `chown`, with all that is inside folders. */
export function chownR(user: Owner, group: Owner, paths: Paths): void {
  requireBuilt("chownR", paths);
  perform("chown -R", plain.chownR, user, group, paths);
}

/** Copies a file to a name, or files into a folder, like `cp`. */
export function cp(from: Paths, to: string): void {
  requireBuilt("cp", from);
  perform("cp", plain.cp, from, to);
}

/** Copies files and whole folders, like `cp -R`. Links stay links, and `"dir/."` stands for a folder's contents. */
export function cpR(from: Paths, to: string): void {
  requireBuilt("cpR", from);
  perform("cp -R", plain.cpR, from, to);
}

/** Makes the same folders anew, with a hard link for each file, like `cp -lR`. */
export function cpLr(from: Paths, to: string): void {
  requireBuilt("cpLr", from);
  perform("cp -lR", plain.cpLr, from, to);
}

/** Copies files and sets their mode, by default `0o755`, like `install`. */
export function installFile(from: Paths, to: string, options?: { mode?: number }): void {
  requireBuilt("installFile", from);
  perform("install", plain.installFile, from, to, options);
}

/** Makes a hard link named `to`, or links inside that folder, like `ln`. */
export function ln(from: Paths, to: string): void {
  requireBuilt("ln", from);
  perform("ln", plain.ln, from, to);
}

/** Makes a symbolic link named `to`, or links inside that folder, like `ln -s`. `from` is relative to the link. */
export function lnS(from: Paths, to: string): void {
  perform("ln -s", plain.lnS, from, to);
}

/** As `lnS`, replacing a file or link that is in the way. */
export function lnSf(from: Paths, to: string): void {
  perform("ln -sf", plain.lnSf, from, to);
}

/** Renames a file or folder, or moves several into a folder, like `mv`. */
export function mv(from: Paths, to: string): void {
  requireBuilt("mv", from);
  perform("mv", plain.mv, from, to);
}

/** Makes folders, like `mkdir`: the parent must exist and the folder must not. */
export function mkdir(paths: Paths): void {
  perform("mkdir", plain.mkdir, paths);
}

/** Makes folders with their parents, unless they exist, like `mkdir -p`. */
export function mkdirP(paths: Paths): void {
  perform("mkdir -p", plain.mkdirP, paths);
}

/** Removes files, like `rm`. A missing one is an error. */
export function rm(paths: Paths): void {
  perform("rm", plain.rm, paths);
}

/** Removes files if they exist, like `rm -f`. */
export function rmF(paths: Paths): void {
  perform("rm -f", plain.rmF, paths);
}

/** Removes files and whole folders, like `rm -r`. A missing one is an error. */
export function rmR(paths: Paths): void {
  perform("rm -r", plain.rmR, paths);
}

/** Removes files and whole folders if they exist, like `rm -rf`. */
export function rmRf(paths: Paths): void {
  perform("rm -rf", plain.rmRf, paths);
}

/** Removes empty folders, like `rmdir`. */
export function rmdir(paths: Paths): void {
  perform("rmdir", plain.rmdir, paths);
}

/** Sets the times of files to now, and makes those that are missing, like `touch`. */
export function touch(paths: Paths): void {
  perform("touch", plain.touch, paths);
}
