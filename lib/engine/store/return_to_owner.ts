// `sudo rscons install` writes state, and may compile. What it leaves must not lock the user out of their own build.
import { listFolder } from "../../system/fs/io.ts";
import { absolutePath, childOf, parentOf } from "../../system/fs/paths.ts";
import { platform } from "../../system/platform.ts";
import type { Files } from "../files/files.ts";
import type { Installed } from "./installed.ts";
import type { Records } from "./records.ts";
import type { StateFolder } from "./state_folder.ts";

const SETS_USER_OR_GROUP = 0o6000;

interface Owner {
  uid: number;
  gid: number;
}

/** What is needed of the workspace. */
interface Build {
  readonly state: StateFolder;
  readonly files: Files;
  readonly installed: Installed;
  /** Empty unless a step has begun to write. */
  readonly outputFolders: ReadonlySet<string>;
}

/** Undefined if the folder is root's, or is gone. */
function userWhoOwns(folder: string): Owner | undefined {
  try {
    const { uid, gid } = Deno.statSync(folder);
    return uid ? { uid, gid: gid! } : undefined;
  } catch {
    return undefined;
  }
}

/** The owner of the build directory; if root has made that, the user who ran sudo in a project of their own. */
function userOf({ state, files }: Build): Owner | undefined {
  const owner = userWhoOwns(state.buildDir), caller = Deno.env.get("SUDO_UID") ?? Deno.env.get("DOAS_USER");
  return owner ?? (caller && state.ownsBuildDir ? userWhoOwns(files.root) : undefined);
}

/** Gives away what is root's at and below a path. Links are not followed. */
function giveAway(path: string, owner: Owner, kept: ReadonlySet<string>, withFiles: boolean): void {
  if (kept.has(path)) return;
  try {
    const { uid, isDirectory, isFile, nlink, mode } = Deno.lstatSync(path);
    // A file with a second name may be one of the system's, and a new owner would clear a set-user-ID bit.
    const isPlainFile = isFile && nlink === 1 && (mode! & SETS_USER_OR_GROUP) === 0;
    if (uid === 0 && (isDirectory || (withFiles && isPlainFile))) Deno.chownSync(path, owner.uid, owner.gid);
    if (!isDirectory) return;
  } catch {
    // It is gone, or its file system keeps no owners.
    return;
  }
  for (const entry of listFolder(path)) {
    if (withFiles || entry.isDirectory) giveAway(childOf(path, entry.name), owner, kept, withFiles);
  }
}

/** When root has used another user's build, gives that user all that it made there, but for what it installed. */
export function returnToOwner(build: Build, records: Records | undefined): void {
  const { state, files } = build;
  if (platform.windows || !state.isOpen || Deno.uid() !== 0) return;
  const owner = userOf(build);
  if (!owner || !state.exists()) return;
  const absolute = (path: string): string => absolutePath(path, files.root), installed = build.installed.read();
  const kept = new Set([...Object.keys(installed.files), ...installed.folders].map(absolute));
  for (const path of [state.path, childOf(state.buildDir, "_configure")]) giveAway(path, owner, kept, true);
  if (build.outputFolders.size === 0 && userWhoOwns(state.buildDir)) return;
  // A build directory that was there before may hold files that are root's on purpose.
  if (state.ownsBuildDir) giveAway(state.buildDir, owner, kept, true);
  // Elsewhere it is enough to own the folders: an output is replaced, and not written over.
  for (const folder of [...records?.madeFolders ?? []].map((file) => absolute(files.names[file])).sort()) {
    if (userWhoOwns(parentOf(folder))?.uid === owner.uid) giveAway(folder, owner, kept, false);
  }
}
