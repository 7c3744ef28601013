import { childOf, parentOf } from "../../system/fs/paths.ts";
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

/** A draft's path beside its target, where a rename is sure to work. */
export function draftBeside(workspace: Workspace, target: string): string {
  const draft = childOf(parentOf(target), `.rscons-${workspace.state.temporaryName()}`);
  temporaryFilesOf(workspace).add(draft);
  return draft;
}

/**
 * For a target in the build directory the draft lies in the state folder, which no step reads. Elsewhere a file must be
 * created in its own folder, to get the group, the access list and the security label that files there get.
 */
export async function withDraft(
  workspace: Workspace,
  target: string,
  write: (draft: string) => Promise<void>,
): Promise<void> {
  const { state } = workspace;
  try {
    if (workspace.isInBuildDir(target)) return await write(childOf(state.path, state.temporaryName()));
  } catch (error) {
    // The target's folder is a link or a mount that leads to another file system.
    if ((error as { code?: string }).code !== "EXDEV") throw error;
  }
  await write(draftBeside(workspace, target));
}
