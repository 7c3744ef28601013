// The file of step records: a header, then checksummed frames that are only ever appended. A frame adds paths, texts
// and words to three tables; what the words mean is the business of records.ts.
import { writeAll, writeAtomically, writing } from "../system/disk.ts";
import { RsconsError } from "../system/errors.ts";
import { digest, hashWords } from "../system/hash.ts";
import { warn } from "../system/output.ts";
import { ABSENT, probe } from "../system/stat.ts";

export const FORMAT_VERSION = 1;
/** "rscons", two zeros, the version, and its complement, so that damage cannot pass for a newer version. */
const HEADER = Int32Array.of(0x6f637372, 0x736e, FORMAT_VERSION, ~FORMAT_VERSION);
/** A frame begins with two words of checksum, the bytes of its paths and of its texts, and its number of words. */
const FRAME_HEAD = 5;

/** The bytes to set aside behind a journal as it is read, so that adding to it seldom takes a copy. */
const roomToGrow = (size: number): number => Math.min(size, 1 << 18);

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function newerFormatError(path: string, version: number): RsconsError {
  return new RsconsError(
    `${path} was written by a newer rscons (format ${version}; this one reads up to ${FORMAT_VERSION}). ` +
      "Upgrade rscons, or choose another build directory with -b.",
  );
}

export class Tables {
  paths: string[] = [];
  texts: string[] = [];
  /** Word 0 is unused, so that an offset of 0 can mean "none". */
  words: Int32Array = new Int32Array(1024);
  length = 1;
  /** Splits the paths of the first frame, where the reader has a cheaper way than making each anew. */
  splitFirstPaths?: (text: string) => string[];
  /** Is shown the paths of the first frame as soon as they are read, each ended by a NUL. */
  onFirstPaths?: (bytes: Uint8Array) => void;

  reserve(count: number): void {
    if (this.length + count <= this.words.length) return;
    const words = new Int32Array(Math.ceil((this.length + count) * 1.5));
    words.set(this.words.subarray(0, this.length));
    this.words = words;
  }

  /** A frame with all that the tables hold from these positions on, after `lead` words left free. */
  frame(path: number, text: number, word: number, lead = 0): Int32Array {
    const encode = (strings: string[]) => encoder.encode(strings.length ? strings.join("\0") + "\0" : "");
    const paths = encode(this.paths.slice(path)), texts = encode(this.texts.slice(text));
    const wordsAt = lead + FRAME_HEAD + (paths.length + texts.length + 3 >> 2);
    const frame = new Int32Array(wordsAt + this.length - word);
    frame.set([paths.length, texts.length, this.length - word], lead + 2);
    const bytes = new Uint8Array(frame.buffer, (lead + FRAME_HEAD) * 4);
    bytes.set(paths);
    bytes.set(texts, paths.length);
    frame.set(this.words.subarray(word, this.length), wordsAt);
    hashWords(frame, lead + 2);
    frame.set(digest, lead);
    return frame;
  }

  /** Takes the frame at `at` and returns its end, or returns `at` if no whole frame is there. */
  absorb(data: Int32Array, at: number): number {
    if (at + FRAME_HEAD > data.length) return at;
    const pathBytes = data[at + 2] >>> 0, textBytes = data[at + 3] >>> 0, count = data[at + 4] >>> 0;
    const wordsAt = at + FRAME_HEAD + Math.ceil((pathBytes + textBytes) / 4), end = wordsAt + count;
    if (end > data.length) return at;
    if (this.paths.length === 0 && pathBytes > 0) {
      const bytes = new Uint8Array(data.buffer, (at + FRAME_HEAD) * 4, pathBytes);
      if (bytes[pathBytes - 1] === 0) this.onFirstPaths?.(bytes);
      this.onFirstPaths = undefined;
    }
    hashWords(data, at + 2, end);
    if (digest[0] !== data[at] || digest[1] !== data[at + 1]) return at;
    const extended = (table: string[], from: number, length: number): string[] => {
      if (length === 0) return table;
      const bytes = new Uint8Array(data.buffer, (at + FRAME_HEAD) * 4 + from, length - 1);
      const text = decoder.decode(bytes), isFirst = table === this.paths && table.length === 0;
      const more = isFirst && this.splitFirstPaths ? this.splitFirstPaths(text) : text.split("\0");
      if (table.length === 0) return more;
      for (const each of more) table.push(each);
      return table;
    };
    this.paths = extended(this.paths, 0, pathBytes);
    this.texts = extended(this.texts, pathBytes, textBytes);
    // The first frame is most of a journal, and stays where it was read. Later ones move down behind it.
    if (this.length === 1) {
      this.words = new Int32Array(data.buffer, (wordsAt - 1) * 4, (data.buffer.byteLength >> 2) - wordsAt + 1).fill(
        0,
        0,
        1,
      );
    } else {
      this.reserve(count);
      this.words.set(data.subarray(wordsAt, end), this.length);
    }
    this.length += count;
    return end;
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
    if (readOnly && probe(path) === ABSENT) return;
    this.#file = writing(path, () => Deno.openSync(path, { read: true, append: !readOnly, create: !readOnly }));
  }

  /** With the file to itself: takes in what others appended, lets `change` add to the tables, and appends that. */
  update(change: () => void): void {
    const file = this.#file, { tables } = this;
    if (this.#failure) throw this.#failure;
    file?.lockSync(!this.readOnly);
    try {
      if (file) this.#catchUp(file);
      const paths = tables.paths.length, texts = tables.texts.length, words = tables.length;
      change();
      if (file && !this.readOnly && tables.length > words) {
        this.#append(file, tables.frame(paths, texts, words));
        this.frames++;
      }
    } finally {
      file?.unlockSync();
    }
  }

  /** Closes the journal and puts one with these tables in its place. */
  replace(tables: Tables): void {
    const data = tables.frame(0, 0, 1, HEADER.length);
    data.set(HEADER);
    this.close();
    writeAtomically(this.path, new Uint8Array(data.buffer));
  }

  close(): void {
    this.#file?.close();
    this.#file = undefined;
  }

  #append(file: Deno.FsFile, words: Int32Array): void {
    try {
      writing(this.path, () => writeAll(file, new Uint8Array(words.buffer)));
      this.#size += words.byteLength;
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
    if (this.#size === 0 && !this.readOnly) this.#append(file, HEADER);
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
