import { FileKind } from "../../system/fs/stat.ts";
import { warn } from "../../system/output.ts";
import { LINK_ITSELF } from "../files/files.ts";
import type { Workspace } from "../workspace.ts";
import { removeEmptyFolders, type Remover } from "./remover.ts";

/** Removes installed files, and the folders made for them once empty. Returns false if none are on record. */
export function uninstall(workspace: Workspace, remover: Remover, onRemoved: (path: string) => void): boolean {
  const { state, installed, files, disk } = workspace;
  if (!state.exists()) return false;
  state.open();
  const list = installed.read();
  if (Object.keys(list.files).length + list.folders.length === 0) return false;
  workspace.inRoot(() => {
    files.distrustAll();
    try {
      for (const [path, hash] of Object.entries(list.files)) {
        const kind = disk.kind(path, false);
        if (
          kind !== FileKind.Absent && files.hex(files.id(kind === FileKind.Link ? LINK_ITSELF + path : path)) !== hash
        ) {
          warn(`${path} was changed after it was installed, and is kept.`);
        } else if (kind !== FileKind.Absent && remover.remove(path)) onRemoved(path);
        delete list.files[path];
      }
      for (const folder of removeEmptyFolders(disk, remover, list.folders)) onRemoved(folder);
      list.folders = [];
    } finally {
      installed.write(list);
    }
  });
  return true;
}
