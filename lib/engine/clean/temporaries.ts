import { FileKind } from "../../system/fs/stat.ts";
import { TemporaryFiles } from "../store/temporary_files.ts";
import type { Workspace } from "../workspace.ts";
import type { Remover } from "./remover.ts";

export function temporaryFilesOf({ state, stateSuffix }: Workspace): TemporaryFiles {
  return new TemporaryFiles(state, stateSuffix);
}

/** Removes the temporary files that a build has left, as one does that is killed. */
export function removeTemporaries(workspace: Workspace, remover: Remover): void {
  const { state, disk, files, graph } = workspace, temporaries = temporaryFilesOf(workspace);
  // The build that started this one may still be using its own.
  if (state.nested || !state.isOpen) return;
  for (const path of temporaries.list()) {
    if (disk.kind(path, false) !== FileKind.Absent && !graph.producerOf(files.id(path))) remover.tryRemove(path);
  }
  temporaries.clear();
}
