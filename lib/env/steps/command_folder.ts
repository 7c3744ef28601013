import { absolutePath, childOf, isAbsolutePath, isBelow, nameOf, parentOf } from "../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import { platform } from "../../system/platform.ts";
import { relative } from "../../system/std/path.ts";

/** With its links resolved, also if the folder is yet to be made. */
function realFolder(path: string): string {
  if (kindOf(path) !== FileKind.Absent) return platform.slashed(Deno.realPathSync(path));
  return parentOf(path) === path ? path : childOf(realFolder(parentOf(path)), nameOf(path));
}

/** Gives the function that spells a path of the project for a command that runs in `cwd`. */
export function pathsFrom(cwd: string, root: string): (path: string) => string {
  // From behind a link, `..` does not lead back the way one came.
  const from = realFolder(absolutePath(cwd, root)), realRoot = realFolder(root);
  return (path) => {
    if (isAbsolutePath(path)) return path;
    if (isBelow(path, cwd) && cwd !== ".") return path.slice(cwd.length + 1);
    return platform.slashed(relative(from, absolutePath(path, realRoot))) || ".";
  };
}
