import { listFolder } from "../system/fs/io.ts";
import { childOf } from "../system/fs/paths.ts";

/** Enough for any project; it keeps a run in a home directory from walking the whole of it. */
const MOST_FOLDERS = 20_000;

/**
 * The folders and files at and below `top`, less hidden ones, `node_modules`, and the folders that `skip` names.
 * The standard library's `walk` skips only by pattern, and gives up at a folder that it cannot read.
 */
export function sourceTree(top: string, skip: (folder: string) => boolean): { folders: string[]; files: string[] } {
  const folders = [top], files: string[] = [];
  for (const folder of folders) {
    for (const { name, isDirectory } of listFolder(folder)) {
      if (name[0] === "." || name === "node_modules") continue;
      const path = childOf(folder, name);
      if (!isDirectory) files.push(path);
      else if (!skip(path) && folders.length < MOST_FOLDERS) folders.push(path);
    }
  }
  return { folders, files };
}
