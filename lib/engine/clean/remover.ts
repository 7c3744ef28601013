// The only code of the engine that deletes a project's files. The other files of this folder decide which.
import { reasonOf, RsconsError } from "../../system/errors.ts";
import type { Disk } from "../../system/fs/disk.ts";
import { projectPath } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { stdout } from "../../system/output.ts";

export interface Remover {
  /** Removes what the user asked to have removed, and throws if it cannot. False in a dry run, which only names it. */
  remove(path: string, options?: { recursive: boolean }): boolean;
  /** Removes a file, a link or an empty folder if it can, and tells whether it did. */
  tryRemove(path: string): boolean;
}

export function diskRemover(disk: Disk): Remover {
  return {
    remove(path, options) {
      try {
        disk.remove(path, options);
      } catch (error) {
        if (disk.kind(path, false) !== FileKind.Absent) {
          throw new RsconsError(`Cannot remove ${path}: ${reasonOf(error)}.`);
        }
      }
      return true;
    },
    tryRemove(path) {
      try {
        disk.remove(path);
        return true;
      } catch {
        return false;
      }
    },
  };
}

export function dryRemover(root: string): Remover {
  return {
    remove(path) {
      stdout.line(`Would remove ${projectPath(path, root)}`);
      return false;
    },
    tryRemove: () => false,
  };
}

/** Removes those of the folders that are empty, the innermost first, and returns those that went. */
export function removeEmptyFolders(disk: Disk, remover: Remover, folders: readonly string[]): string[] {
  return folders.toSorted((a, b) => b.length - a.length)
    .filter((folder) => disk.kind(folder, false) === FileKind.Folder && remover.tryRemove(folder));
}
