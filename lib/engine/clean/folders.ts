// Folders that rscons made for outputs, and what earlier scripts left in the way of this one's.
import { childOf, parentOf } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { Leftovers } from "../check/leftovers.ts";
import { PRIVATE } from "../files/files.ts";
import type { Workspace } from "../workspace.ts";
import { savingRemover } from "./overwritten.ts";
import { Ownership } from "./ownership.ts";
import type { Remover } from "./remover.ts";

/** Removes those of the folders that rscons made and that are empty, the innermost first. */
export function removeEmptyFolders(workspace: Workspace, remover: Remover, folders: readonly string[]): void {
  const ownership = Ownership.of(workspace);
  for (const folder of folders.toSorted((a, b) => b.length - a.length)) {
    if (ownership.madeFolder(folder)) remover.removeIfEmpty(folder);
  }
}

/** Whether a folder is there only because of steps that this run does not have, and holds nothing but their outputs. */
export function isLeftoverFolder(workspace: Workspace, folder: string): boolean {
  const ownership = Ownership.of(workspace), { graph, disk } = workspace, leftovers = Leftovers.of(workspace);
  if (graph.stepsWritingBelow(folder).length > 0) return false;
  if (isLeftover(workspace, leftovers, folder) || isFormerTarget(workspace, folder)) {
    return !leftovers.holdsNamedSource(folder);
  }
  return ownership.madeFolder(folder) && disk.list(folder).every(({ name, isDirectory }) => {
    const path = childOf(folder, name);
    return isDirectory ? isLeftoverFolder(workspace, path) : isLeftover(workspace, leftovers, path);
  });
}

function isLeftover(workspace: Workspace, leftovers: Leftovers, path: string): boolean {
  const file = workspace.files.id(path), leftover = leftovers.all.get(file);
  return leftover !== undefined && !workspace.graph.producerOf(file) && !leftovers.isNamedSource(file) &&
    Ownership.of(workspace).mayDelete(path, leftover.version);
}

/** Whether rscons made what is at a path as the target of some step, which need not be the one that has that target now. */
function isFormerTarget(workspace: Workspace, path: string): boolean {
  const { files, records } = workspace;
  return [files.id(path), files.id(PRIVATE + path)].some((key) => {
    const record = records.of(key);
    return record !== undefined && !record.adopted && !record.installed;
  }) && Ownership.of(workspace).mayDelete(path);
}

function removeTree(workspace: Workspace, remover: Remover, path: string): void {
  const { disk, files } = workspace;
  if (disk.kind(path, false) === FileKind.Folder) {
    for (const { name } of disk.list(path)) removeTree(workspace, remover, childOf(path, name));
  }
  if (savingRemover(workspace, remover).remove(path)) Ownership.of(workspace).forget(path);
  files.distrustAll();
}

/** Removes a leftover folder from where a step is to write. Tells whether it did. */
export function removeFolderInTheWay(workspace: Workspace, remover: Remover, folder: string): boolean {
  if (!isLeftoverFolder(workspace, folder)) return false;
  removeTree(workspace, remover, folder);
  return !workspace.options.dryRun;
}

/** Removes an old output from where this folder, or one above it, is to be made. */
export function removeFileInTheWay(workspace: Workspace, remover: Remover, folder: string): void {
  const { disk, files, graph } = workspace;
  while (disk.kind(folder, false) === FileKind.Absent && parentOf(folder) !== folder) folder = parentOf(folder);
  if (disk.kind(folder) === FileKind.Folder) return;
  const becomesFolder = graph.producerOf(files.id(folder))?.traits.folder;
  if (becomesFolder ? isFormerTarget(workspace, folder) : isLeftover(workspace, Leftovers.of(workspace), folder)) {
    removeTree(workspace, remover, folder);
  }
}

/** Removes the folder that a command once made where a step is now to fill one file by file. */
export function removeFormerFolder(workspace: Workspace, remover: Remover, folder: string): void {
  const { files, records, graph, disk } = workspace, file = files.id(folder), keys = [file, files.id(PRIVATE + folder)];
  if (!keys.some((key) => records.of(key)) || !graph.producerOf(file)?.traits.folder) return;
  if (disk.kind(folder, false) !== FileKind.Folder || !isFormerTarget(workspace, folder)) return;
  removeTree(workspace, remover, folder);
  records.forget(keys);
}
