import { absolutePath, isBelow, parentOf, projectPath } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { warn } from "../../system/output.ts";
import type { Workspace } from "../workspace.ts";
import { removeEmptyFolders } from "./folders.ts";
import { Ownership } from "./ownership.ts";
import type { Remover } from "./remover.ts";
import { removeTemporaries } from "./temporaries.ts";

/** The folder that `DESTDIR` names in the process environment, as an absolute path; empty for the live system. */
export function presentStage(root: string): string {
  const given = Deno.env.get("DESTDIR"), stage = given ? absolutePath(projectPath(given, root), root) : "";
  return stage === parentOf(stage) ? "" : stage;
}

/** Whether a path lies in a stage, or is a folder on the way there. */
export function belongsToStage(path: string, stage: string, root: string): boolean {
  const absolute = absolutePath(path, root);
  return stage !== "" && (absolute === stage || isBelow(absolute, stage) || isBelow(stage, absolute));
}

/**
 * Removes installed files, and the folders made for them once empty; with `DESTDIR`, only those that were staged there.
 * Returns false if none are on record.
 */
export function uninstall(workspace: Workspace, remover: Remover): boolean {
  const { state, installed, files, disk } = workspace;
  if (!state.exists()) return false;
  const ownership = Ownership.of(workspace), list = installed.read(), stage = presentStage(files.root);
  // A list of format 1 does not say where a file was staged.
  const isWanted = (path: string): boolean =>
    !Deno.env.get("DESTDIR") ||
    (path in list.stages ? list.stages[path] === stage : belongsToStage(path, stage, files.root));
  const paths = Object.keys(list.files).filter(isWanted), folders = new Set(list.folders.filter(isWanted));
  workspace.inRoot(() => {
    removeTemporaries(workspace, remover);
    if (paths.length + folders.size === 0) return;
    try {
      for (const path of paths) {
        if (disk.kind(path, false) !== FileKind.Absent) {
          if (ownership.isAsInstalled(path)) remover.remove(path, { recursive: true });
          else warn(`${path} was changed after it was installed, and is kept.`);
        }
        delete list.files[path];
      }
      removeEmptyFolders(workspace, remover, [...folders]);
      list.folders = list.folders.filter((folder) => !folders.has(folder));
    } finally {
      installed.write(list);
    }
    ownership.forgetAllAbsent();
  });
  return paths.length + folders.size > 0;
}
