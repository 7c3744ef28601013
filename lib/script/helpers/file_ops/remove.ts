import { lastName, withoutTrailingSlash } from "../../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../../system/fs/stat.ts";
import { forEachPath, type Paths } from "./operands.ts";

function remove(helper: string, paths: Paths, { recursive = false, force = false }): void {
  forEachPath(helper, "remove", paths, (given) => {
    // With its slash, a link would stand for the folder that it points to.
    const path = withoutTrailingSlash(given);
    if (["", ".", ".."].includes(lastName(path))) throw new Error("'.', '..' and the root are never removed");
    if (!recursive && kindOf(path, false) === FileKind.Folder) throw new Error("it is a folder, which rmR removes");
    try {
      Deno.removeSync(path, { recursive });
    } catch (error) {
      if (!force || !(error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory)) throw error;
    }
  });
}

/** Removes files, like `rm`. A missing one is an error. */
export function rm(paths: Paths): void {
  remove("rm", paths, {});
}

/** Removes files if they exist, like `rm -f`. */
export function rmF(paths: Paths): void {
  remove("rmF", paths, { force: true });
}

/** Removes files and whole folders, like `rm -r`. A missing one is an error, and links are not followed. */
export function rmR(paths: Paths): void {
  remove("rmR", paths, { recursive: true });
}

/** Removes files and whole folders if they exist, like `rm -rf`. Links are not followed. */
export function rmRf(paths: Paths): void {
  remove("rmRf", paths, { recursive: true, force: true });
}

/** Removes empty folders, like `rmdir`. */
export function rmdir(paths: Paths): void {
  forEachPath("rmdir", "remove", paths, (path) => {
    if (!Deno.lstatSync(path).isDirectory) throw new Error("it is not a folder");
    Deno.removeSync(path);
  });
}
