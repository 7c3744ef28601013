import { FileKind, kindOf } from "../../../system/fs/stat.ts";
import { ensureDirSync } from "../../../system/std/fs.ts";
import { forEachPath, type Paths } from "./operands.ts";

/** Makes folders, like `mkdir`: the parent must exist and the folder must not. */
export function mkdir(paths: Paths): void {
  forEachPath("mkdir", "make", paths, (path) => Deno.mkdirSync(path));
}

/** Makes folders with their parents, unless they exist, like `mkdir -p`. */
export function mkdirP(paths: Paths): void {
  forEachPath("mkdirP", "make", paths, (path) => ensureDirSync(path));
}

/** Sets the times of files to now, and makes those that are missing, like `touch`. */
export function touch(paths: Paths): void {
  forEachPath("touch", "touch", paths, (path) => {
    if (kindOf(path) === FileKind.Absent) Deno.openSync(path, { append: true, create: true }).close();
    else Deno.utimeSync(path, new Date(), new Date());
  });
}
