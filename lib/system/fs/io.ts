import { reasonOf, RsconsError } from "../errors.ts";
import { platform } from "../platform.ts";
import { childOf, parentOf } from "./paths.ts";
import { readFolderEntries } from "./read_folder.ts";
import { FileKind, kindOf, statOf } from "./stat.ts";

/** Runs a write, turning the system's refusal into a message that names the file. */
export function writing<T>(path: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    throw error instanceof RsconsError ? error : new RsconsError(`Cannot write ${path}: ${reasonOf(error)}.`);
  }
}

export function writeAll(stream: { writeSync(bytes: Uint8Array): number }, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) at += stream.writeSync(at ? bytes.subarray(at) : bytes);
}

/** Replaces a file whole or not at all. With `durable`, that also holds across a power cut. */
export function writeAtomically(path: string, data: string | Uint8Array, durable = false): void {
  const temporary = `${path}.${Deno.pid}.tmp`;
  writing(path, () => {
    try {
      const file = Deno.createSync(temporary);
      try {
        writeAll(file, typeof data === "string" ? new TextEncoder().encode(data) : data);
        if (durable) file.syncDataSync();
      } finally {
        file.close();
      }
      Deno.renameSync(temporary, path);
    } catch (error) {
      removeQuietly(temporary);
      throw error;
    }
  });
}

export function readTextIfPresent(path: string): string | undefined {
  try {
    return Deno.readTextFileSync(path);
  } catch (error) {
    // Another build may have written it since.
    if (error instanceof Deno.errors.NotFound || kindOf(path) === FileKind.Absent) return undefined;
    throw new RsconsError(`Cannot read ${path}: ${reasonOf(error)}.`);
  }
}

/** Up to `length` bytes of a file. Throws if it cannot be read. */
export function bytesAt(path: string, offset: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length), file = Deno.openSync(path);
  try {
    if (offset > 0) file.seekSync(offset, Deno.SeekMode.Start);
    return bytes.subarray(0, file.readSync(bytes) ?? 0);
  } finally {
    file.close();
  }
}

/** Removes a file, a link or an empty folder, and tells whether it did. */
export function removeQuietly(path: string): boolean {
  try {
    Deno.removeSync(path);
    return true;
  } catch {
    return false;
  }
}

const SETS_GROUP = 0o2000;

/**
 * Makes a folder with its parents. Unlike the standard library's, it returns those that it made, outermost first. A
 * `mode` holds whatever the umask.
 */
export function makeFolders(path: string, mode?: number): string[] {
  const kind = kindOf(path);
  if (kind === FileKind.Folder) return [];
  if (kind !== FileKind.Absent) throw new RsconsError(`Cannot make the folder ${path}: a file is in the way.`);
  const parent = parentOf(path);
  const made = parent === path ? [] : makeFolders(parent, mode);
  try {
    Deno.mkdirSync(path);
  } catch (error) {
    if (kindOf(path) === FileKind.Folder) return made;
    throw new RsconsError(`Cannot make the folder ${path}: ${reasonOf(error)}.`);
  }
  try {
    if (mode !== undefined && !platform.windows) Deno.chmodSync(path, mode | (statOf(path)!.mode & SETS_GROUP));
  } catch { /* The file system keeps no modes. */ }
  return [...made, path];
}

/** The entries of a folder, sorted by name; none if it cannot be read. */
export function listFolder(path: string): Deno.DirEntry[] {
  try {
    return readFolderEntries(path).sort((a, b) => a.name < b.name ? -1 : 1);
  } catch {
    return [];
  }
}

const sweptFolders = new Set<string>();
let drafts = 0;

function hasEnded(pid: number): boolean {
  try {
    Deno.kill(pid, 0);
    return false;
  } catch (error) {
    return error instanceof Deno.errors.NotFound;
  }
}

/** The process that wrote a draft, if this is the name of one. */
export function writerOfDraft(name: string): number | undefined {
  const pid = /^\.rscons-(\d+)(?:-\w+)?\.tmp$/.exec(name)?.[1];
  return pid === undefined ? undefined : Number(pid);
}

/** A new path in a folder, for a file that is to be renamed. It first removes the drafts that kills have left there. */
export function draftIn(folder: string): string {
  for (const { name } of sweptFolders.has(folder) ? [] : listFolder(folder)) {
    const writer = writerOfDraft(name);
    if (writer !== undefined && hasEnded(writer)) removeQuietly(childOf(folder, name));
  }
  sweptFolders.add(folder);
  return childOf(folder, `.rscons-${Deno.pid}-f${drafts++}.tmp`);
}

/** Has `make` write a file beside `path`, and renames it. The old file stays whole until then, and may be running. */
export function replaceFile(path: string, make: (draft: string) => void): void {
  const draft = draftIn(parentOf(path));
  try {
    make(draft);
    Deno.renameSync(draft, path);
  } finally {
    if (kindOf(draft, false) !== FileKind.Absent) removeQuietly(draft);
  }
}
