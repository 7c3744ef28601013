// What a run that did nothing saw, and the file in the user's cache that holds it.
import { fingerprint, hashText, hashWords } from "../../system/fs/hash.ts";

/** The words kept for each file: these flags with its kind, then its stamp. */
export const WORDS_PER_FILE = 3, KIND_BITS = 7, FOLLOWS_LINKS = 8, HAS_STAMP = 16;

/** The functions of Deno whose answer is kept, and asked for again. */
export type Question = "realPathSync" | "readLinkSync";

export interface IdleRun {
  /** The folder that relative paths start from. */
  root: string;
  variables: string[];
  /** See `digestOfValues`. */
  values: string;
  /** Null stands for a call that failed. */
  answers: [question: Question, path: string, answer: string | null][];
  folders: [path: string, digest: number | null][];
  /** What rscons says although nothing happens. */
  lines: [stream: "stdout" | "stderr", text: string][];
  /** The files' paths, each ended by a NUL. */
  paths: Uint8Array;
  words: Int32Array;
  /** How many of the files, at their end, are the state folder's. Those have to be looked at last. */
  ownFiles: number;
}

/** Stands for the names and kinds of a folder's entries. The system keeps their order while they stay the same. */
export function digestOfEntries(entries: readonly Deno.DirEntry[]): number {
  const texts = entries.map(({ name, isFile, isDirectory }) => name + (isFile ? "" : isDirectory ? "/" : "//"));
  const { high, low } = hashText(texts.join("\0"));
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

/** Variables may hold passwords, so their values are not kept. */
export function digestOfValues(values: readonly (string | undefined)[]): string {
  return fingerprint(JSON.stringify(values));
}

/** The file's name for this process: the same rscons, with the same command line, in the same place. */
export function idleRunName(program: string, words: readonly string[]): string {
  const runtime = [Deno.version.deno, Deno.build.target],
    terminals = [Deno.stdout.isTerminal(), Deno.stderr.isTerminal()];
  return `${fingerprint(JSON.stringify([program, runtime, Deno.cwd(), Deno.uid(), terminals, words]))}.idle`;
}

/** A checksum of two words, and the lengths of the three parts that follow: the words, the paths, and the rest. */
const HEAD = 5;

export function encode({ paths, words, ...rest }: IdleRun): Uint8Array {
  const text = new TextEncoder().encode(JSON.stringify(rest)), start = (HEAD + words.length) * 4;
  const data = new Int32Array(start + paths.length + text.length + 3 >> 2), bytes = new Uint8Array(data.buffer);
  data.set([words.length, paths.length, text.length], 2);
  data.set(words, HEAD);
  bytes.set(paths, start);
  bytes.set(text, start + paths.length);
  const { high, low } = hashWords(data, 2);
  data.set([high, low]);
  return bytes;
}

/** Undefined if the bytes are damaged. */
export function decode(bytes: Uint8Array): IdleRun | undefined {
  if (bytes.length < HEAD * 4) return undefined;
  const data = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2), { high, low } = hashWords(data, 2);
  if (high !== data[0] || low !== data[1]) return undefined;
  const words = data.subarray(HEAD, HEAD + data[2]), start = (HEAD + words.length) * 4, end = start + data[3];
  const text = new TextDecoder().decode(bytes.subarray(end, end + data[4]));
  return { ...JSON.parse(text), paths: bytes.subarray(start, end), words };
}
