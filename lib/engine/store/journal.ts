// The file of step records: a header, then checksummed frames that are only ever appended. A frame adds paths, texts
// and words to three tables; what the words mean is in layout.ts.
import { RsconsError } from "../../system/errors.ts";
import { bytesAt, writeAll, writeAtomically, writing } from "../../system/fs/io.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import { warn } from "../../system/output.ts";
import { platform } from "../../system/platform.ts";
import { FRAME_HEAD, Tables } from "./tables.ts";

export const FORMAT_VERSION = 1;
/** "rscons", two zeros, the version, and its complement, so that damage cannot pass for a newer version. */
const HEADER = Int32Array.of(0x6f637372, 0x736e, FORMAT_VERSION, ~FORMAT_VERSION);
const HEADER_BYTES = new Uint8Array(HEADER.buffer);

/** The bytes to set aside behind a journal as it is read, so that adding to it seldom takes a copy. */
const roomToGrow = (size: number): number => Math.min(size, 1 << 18);

export function newerFormatError(path: string, version: number): RsconsError {
  return new RsconsError(
    `${path} was written by a newer rscons (format ${version}; this one reads up to ${FORMAT_VERSION}). ` +
      "Upgrade rscons, or choose another build directory with -b.",
  );
}

/** The paths of a journal's first frame, each ended by a NUL. They may be damaged. */
export function firstPathsIn(path: string, journalSize: number): Uint8Array {
  const start = (HEADER.length + FRAME_HEAD) * 4;
  const length = new Uint32Array(bytesAt(path, 0, start).buffer)[HEADER.length + 2];
  return bytesAt(path, start, Math.min(length, journalSize));
}

/** Where the file system has no locks, the state folder has said so already. */
function lockIfPossible(file: Deno.FsFile, exclusive: boolean): boolean {
  try {
    file.lockSync(exclusive);
    return true;
  } catch {
    return false;
  }
}

function unlock(file: Deno.FsFile): void {
  try {
    file.unlockSync();
  } catch (error) {
    // Wine releases the lock, and still reports an error.
    if (!platform.windows) throw error;
  }
}

/** The tables, kept in step with a file that a subsidiary build may be appending to as well. */
export class Journal {
  readonly tables: Tables = new Tables();
  frames = 0;
  #file?: Deno.FsFile;
  #size = 0;
  #failure?: unknown;

  constructor(readonly path: string, private readonly readOnly: boolean) {
    if (readOnly && kindOf(path) === FileKind.Absent) return;
    this.#file = writing(path, () => Deno.openSync(path, { read: true, append: !readOnly, create: !readOnly }));
  }

  /** With the file to itself: takes in what others appended, lets `change` add to the tables, and appends that. */
  update(change: () => void): void {
    const file = this.#file, { tables } = this;
    if (this.#failure) throw this.#failure;
    const locked = file !== undefined && lockIfPossible(file, !this.readOnly);
    try {
      if (file) this.#catchUp(file);
      const paths = tables.paths.length, texts = tables.texts.length, words = tables.length;
      change();
      if (file && !this.readOnly && tables.length > words) {
        this.#append(file, tables.frame(paths, texts, words));
        this.frames++;
      }
    } finally {
      if (locked) unlock(file);
    }
  }

  /** Closes the journal and puts one with these tables in its place. */
  replace(tables: Tables): void {
    const data = tables.frame(0, 0, 1, HEADER.length);
    data.set(HEADER_BYTES);
    this.close();
    writeAtomically(this.path, data);
  }

  close(): void {
    this.#file?.close();
    this.#file = undefined;
  }

  #append(file: Deno.FsFile, bytes: Uint8Array): void {
    try {
      writing(this.path, () => writeAll(file, bytes));
      this.#size += bytes.length;
    } catch (error) {
      // The tables are now ahead of the file, so nothing more may be added to it.
      this.#failure = error;
      file.truncateSync(this.#size);
      throw error;
    }
  }

  #catchUp(file: Deno.FsFile): void {
    const size = file.seekSync(0, Deno.SeekMode.End);
    if (size > this.#size) {
      const length = size - this.#size,
        bytes = new Uint8Array(new ArrayBuffer(length + (this.#size ? 0 : roomToGrow(length))), 0, length);
      file.seekSync(this.#size, Deno.SeekMode.Start);
      for (let at = 0, count; at < bytes.length && (count = file.readSync(bytes.subarray(at)));) at += count;
      this.#size += this.#absorb(new Int32Array(bytes.buffer, 0, bytes.length >> 2)) * 4;
      if (this.#size < size) {
        warn(`${this.path} is damaged; the steps that it no longer vouches for will run again.`);
        if (!this.readOnly) writing(this.path, () => file.truncateSync(this.#size));
      }
    }
    if (this.#size === 0 && !this.readOnly) this.#append(file, HEADER_BYTES);
  }

  /** Returns the number of sound words. */
  #absorb(data: Int32Array): number {
    let at = 0;
    if (this.#size === 0) {
      if (data.length < HEADER.length || data[0] !== HEADER[0] || data[1] !== HEADER[1] || data[2] !== ~data[3]) {
        return 0;
      }
      if (data[2] > FORMAT_VERSION) throw newerFormatError(this.path, data[2]);
      at = HEADER.length;
    }
    for (let end; (end = this.tables.absorb(data, at)) > at; at = end) this.frames++;
    return at;
  }
}
