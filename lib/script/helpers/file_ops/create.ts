import { FLAG, type Kind } from "../../../system/expect.ts";
import { makeFolders } from "../../../system/fs/io.ts";
import { withoutTrailingSlash } from "../../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../../system/fs/stat.ts";
import { platform } from "../../../system/platform.ts";
import { ensureDirSync } from "../../../system/std/fs.ts";
import { forEachPath, type Paths } from "./operands.ts";

export interface FolderOptions {
  mode?: number;
}

export interface TouchOptions {
  /** A number is seconds since 1970. */
  mtime?: Date | number;
  nocreate?: boolean;
}

export const dateOf = (time: Date | number): Date => typeof time === "number" ? new Date(time * 1000) : time;

export const FOLDER_OPTIONS: Record<keyof FolderOptions, Kind> = {
  mode: ["a number like 0o700", (mode) => typeof mode === "number" && (mode & 0o7777) === mode],
};

export const TOUCH_OPTIONS: Record<keyof TouchOptions, Kind> = {
  mtime: [
    "a Date, or seconds since 1970,",
    (time) => (typeof time === "number" || time instanceof Date) && dateOf(time).getTime() >= 0,
  ],
  nocreate: FLAG,
};

/** The umask would take bits from a mode that is only given at the making. */
function setModes(folders: readonly string[], mode: number | undefined): void {
  if (mode !== undefined && !platform.windows) folders.forEach((folder) => Deno.chmodSync(folder, mode));
}

/** Makes folders, like `mkdir`: the parent must exist and the folder must not. */
export function mkdir(paths: Paths, { mode }: FolderOptions = {}): void {
  forEachPath("mkdir", "make", paths, (path) => {
    Deno.mkdirSync(path, { mode });
    setModes([path], mode);
  });
}

/** Makes folders with their parents, unless they exist, like `mkdir -p`. Each one made gets the mode. */
export function mkdirP(paths: Paths, { mode }: FolderOptions = {}): void {
  forEachPath("mkdirP", "make", paths, (path) => {
    if (mode === undefined || kindOf(path) !== FileKind.Absent) return ensureDirSync(path);
    // The innermost comes first, since the mode may forbid entering the others.
    setModes(makeFolders(withoutTrailingSlash(path)).reverse(), mode);
  });
}

/** Sets the times of files, by default to now, and makes those that are missing, like `touch`. */
export function touch(paths: Paths, { mtime, nocreate }: TouchOptions = {}): void {
  forEachPath("touch", "touch", paths, (path) => {
    if (kindOf(path) === FileKind.Absent) {
      if (nocreate) return;
      Deno.openSync(path, { append: true, create: true }).close();
      if (mtime === undefined) return;
    }
    const time = dateOf(mtime ?? new Date());
    Deno.utimeSync(path, time, time);
  });
}
