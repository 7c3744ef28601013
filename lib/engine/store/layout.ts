// The entries in the journal's table of words. Each begins with `length << 3 | tag`, and is known by its offset.
import type { Tables } from "./tables.ts";

/** Path, hash (two words): one content of one file. */
export const VERSION = 1;
/** Version, stamp (two words): while the file has this stamp, it has that version. */
export const STAMP = 2;
/** Versions: the listings of the folders where a header was sought in vain, shared by the records that have them. */
export const WATCHED = 3;
/** Versions: the system headers of a compile, shared likewise. */
export const SHARED = 4;
/** The fields below, then the sections below. It replaces any earlier record with its key. */
export const RECORD = 5;
/** Path: the record with this key is void. */
export const FORGET = 6;
/** Path: a folder that was made for an output. */
export const MADE_FOLDER = 7;

// A record's fields. Each section's length follows them, in order.
export const KEY = 1, FLAGS = 2, IDENTITY = 3, DURATION = 4, WATCHED_LIST = 5, SHARED_LIST = 6;
/** Text: the script at whose top level the step, or the whole that it is a part of, was registered; or empty. */
export const SCRIPT = 7;
export const LENGTHS = 8;

// A record's sections hold versions. `Section` in step_record.ts names them all, in their order.
export const OUTPUTS = 0, FOUND = 3;
export const SECTIONS = 5;

// A record's flags.
/** The step began and did not succeed. */
export const UNFINISHED = 1;
/** The step succeeded, but its record cannot vouch for the result. */
export const DOUBTFUL = 2;
export const INSTALLED = 4;
/** A later build, which had no step for the output, read it as a source. */
export const ADOPTED = 8;
/** The step registered further steps, and only running it tells which. */
export const SPAWNS = 16;
/** An output was there before the step ran, and is not rscons's. */
export const FOREIGN = 32;
/** A copy of one file of a folder. Its step is registered only when the copy of the whole folder runs. */
export const PART = 64;

export function addEntry(tables: Tables, tag: number, body: ArrayLike<number>): number {
  tables.reserve(body.length + 1);
  const at = tables.length;
  tables.words[at] = body.length + 1 << 3 | tag;
  tables.words.set(body, at + 1);
  tables.length += body.length + 1;
  return at;
}

export function entryEnd(words: Int32Array, entry: number): number {
  return entry + (words[entry] >>> 3);
}

/** Where a section of a record begins, which is where the one before it ends. */
export function sectionStart(words: Int32Array, record: number, section: number): number {
  let at = record + LENGTHS + SECTIONS;
  for (let i = 0; i < section; i++) at += words[record + LENGTHS + i];
  return at;
}
