// The only code of the engine that deletes a project's files. The other files of this folder decide which.
import { reasonOf, RsconsError } from "../../system/errors.ts";
import type { Disk } from "../../system/fs/disk.ts";
import { projectPath } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { stdout } from "../../system/output.ts";

export interface Remover {
  /** Removes something for good, names it, and throws if it cannot. False in a dry run, which only names it. */
  remove(path: string, options?: { recursive: boolean }): boolean;
  /** The same for a folder, if it is empty and can be removed. */
  removeIfEmpty(folder: string): boolean;
  /** Removes, if it can, an output that is about to be made again or a temporary file. Tells whether it did. */
  tryRemove(path: string, options?: { recursive: boolean }): boolean;
}

export function diskRemover(disk: Disk, onRemoved: (path: string) => void): Remover {
  const tryRemove: Remover["tryRemove"] = (path, options) => {
    try {
      disk.remove(path, options);
      return true;
    } catch {
      return false;
    }
  };
  return {
    remove(path, options) {
      try {
        disk.remove(path, options);
        onRemoved(path);
      } catch (error) {
        if (disk.kind(path, false) !== FileKind.Absent) {
          throw new RsconsError(`Cannot remove ${path}: ${reasonOf(error)}.`);
        }
      }
      return true;
    },
    removeIfEmpty(folder) {
      if (disk.kind(folder, false) !== FileKind.Folder || !tryRemove(folder)) return false;
      onRemoved(folder);
      return true;
    },
    tryRemove,
  };
}

export function dryRemover(root: string): Remover {
  const named = new Set<string>();
  return {
    remove(path) {
      if (!named.has(path)) stdout.line(`Would remove ${projectPath(path, root)}`);
      named.add(path);
      return false;
    },
    removeIfEmpty: () => false,
    tryRemove: () => false,
  };
}
