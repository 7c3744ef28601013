// The C library's `fts_open` takes the stats of all the paths that it is given. Deno can make that one call in another
// thread, which spares starting a worker.
import { unobserved } from "../observer.ts";
import { LIBC, libc, WORD } from "./libc.ts";
import { FileKind, stampWord } from "./stat.ts";

/** For each path: its `FileKind`, then the two words of its stamp. */
export const WORDS_PER_STAT = 3;

/** Follows links, and never changes the working directory. */
const FTS_LOGICAL = Uint32Array.of(2), NO_OPTIONS = Uint32Array.of(0);
const FTS_D = 1, FTS_F = 8;

// Offsets in words within `FTSENT`, whose name and `struct stat` lie right behind it, and within that `struct stat`.
const NEXT = 4, STAT = 26;
const INODE = 2, SIZE = 12, MODIFIED_SECOND = 22, MODIFIED_NANOS = 24, CHANGED_SECOND = 26, CHANGED_NANOS = 28;
/** In halves of words. It follows a number of links, which is shorter on ARM64. */
const INFO = Deno.build.arch === "x86_64" ? 49 : 47;
/** More than an entry with the longest path takes. */
const ENTRY_BYTES = 1 << 17;
/** Entries mostly follow each other in memory, so one view serves many. Nothing else in it is read. */
const VIEW_BYTES = 1 << 20;

interface Calls {
  fts_open(paths: Uint32Array, options: Uint32Array, order: null): Promise<Deno.PointerValue>;
  fts_children(walk: Deno.PointerValue, options: Uint32Array): Deno.PointerValue;
  fts_close(walk: Deno.PointerValue, surplus: Uint32Array): Promise<number>;
}

/** Memory that another thread is reading, and that the garbage collector must therefore leave alone. */
const inUse = new Set<unknown>();
let bound: Calls | null | undefined;

function bind(): Calls | null {
  try {
    return libc() && Deno.dlopen(LIBC, {
      fts_open: { parameters: ["buffer", WORD, "pointer"], result: "pointer", nonblocking: true },
      fts_children: { parameters: ["pointer", WORD], result: "pointer" },
      fts_close: { parameters: ["pointer", WORD], result: "i32", nonblocking: true },
    }).symbols as Calls;
  } catch {
    return null;
  }
}

export function canStatInThreads(): boolean {
  return (bound === undefined ? bound = unobserved(bind) : bound) !== null;
}

/** The list that C takes: a pointer to each path, and a null. */
function pointersTo(paths: Uint8Array, starts: readonly number[]): Uint32Array {
  const base = Number(Deno.UnsafePointer.value(Deno.UnsafePointer.of(paths)));
  const high = Math.floor(base / 2 ** 32), low = base % 2 ** 32, pointers = new Uint32Array(starts.length * 2 + 2);
  for (let i = 0; i < starts.length; i++) {
    pointers[2 * i] = low + starts[i];
    pointers[2 * i + 1] = low + starts[i] < 2 ** 32 ? high : high + 1;
  }
  return pointers;
}

function readEntries(first: Deno.PointerObject, count: number, into: Int32Array): void {
  const memory = new Deno.UnsafePointerView(first), base = Number(Deno.UnsafePointer.value(first));
  let words = new Uint32Array(0), halves = new Uint16Array(0), start = 0;
  for (let i = 0, address = base; address !== 0 && i < count; i++) {
    if (address < start || address + ENTRY_BYTES > start + words.byteLength) {
      words = new Uint32Array(memory.getArrayBuffer(VIEW_BYTES, (start = address) - base));
      halves = new Uint16Array(words.buffer);
    }
    const entry = address - start >> 2, info = halves[2 * entry + INFO], at = i * WORDS_PER_STAT;
    const offset = words[entry + STAT] + words[entry + STAT + 1] * 2 ** 32 - address, stat = entry + (offset >> 2);
    // Another layout than the one known here.
    if (offset < 0 || offset > ENTRY_BYTES) return;
    address = words[entry + NEXT] + words[entry + NEXT + 1] * 2 ** 32;
    if (info !== FTS_F && info !== FTS_D) continue;
    into[at] = info === FTS_F ? FileKind.File : FileKind.Folder;
    into[at + 1] = stampWord(words[stat + CHANGED_NANOS], words[stat + MODIFIED_SECOND], words[stat + INODE]);
    into[at + 2] = stampWord(words[stat + CHANGED_SECOND], words[stat + SIZE], words[stat + MODIFIED_NANOS]);
  }
}

/**
 * Fills `into` for the files and folders among the paths that begin at `starts`, and leaves the others alone. Each path
 * ends in a NUL. Only if `canStatInThreads`.
 */
export async function statInThread(paths: Uint8Array, starts: readonly number[], into: Int32Array): Promise<void> {
  const calls = bound!, lent = [paths, unobserved(() => pointersTo(paths, starts))] as const;
  inUse.add(lent);
  const walk = await calls.fts_open(lent[1], FTS_LOGICAL, null);
  inUse.delete(lent);
  if (walk === null) return;
  const first = calls.fts_children(walk, NO_OPTIONS);
  if (first !== null) unobserved(() => readEntries(first, starts.length, into));
  calls.fts_close(walk, NO_OPTIONS);
}
