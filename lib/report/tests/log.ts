// A test's log is one line with the verdict and the command, then its standard output, then its standard error.
import { type Command, commandText } from "../../engine/graph/command.ts";
import { orNull } from "../../system/errors.ts";
import { bytesAt } from "../../system/fs/io.ts";
import { FileKind, kindOf, statOf } from "../../system/fs/stat.ts";
import { writePieces } from "../../system/fs/write_pieces.ts";
import { stdout } from "../../system/output.ts";
import type { Spool } from "../../system/process/spool.ts";
import type { TestVerdict } from "./test_case.ts";

const NEWLINE = 10, CHUNK = 1 << 16;
const encoder = new TextEncoder();

function* contentOf(heading: Uint8Array, output: readonly Spool[]): Generator<string | Uint8Array> {
  yield heading;
  let last = NEWLINE;
  for (const spool of output.filter(({ size }) => size > 0)) {
    if (last !== NEWLINE) yield "\n";
    for (const chunk of spool.chunks()) {
      yield chunk;
      last = chunk.at(-1) ?? last;
    }
  }
}

/** A log that would come out the same keeps its stamp, which spares writing it and then reading it for its hash. */
export function writeLog(path: string, verdict: TestVerdict, command: Command, output: readonly Spool[]): void {
  const heading = encoder.encode(`${verdict}: ${commandText(command).replaceAll("\n", "\\n")}\n`);
  const isAll = output.every(({ size }) => size === 0);
  if (!isAll || !holdsOnly(path, heading)) writePieces(path, contentOf(heading, output));
}

function holdsOnly(path: string, bytes: Uint8Array): boolean {
  const old = statOf(path)?.size === bytes.length ? orNull(() => bytesAt(path, 0, bytes.length)) : null;
  return old !== null && bytes.every((byte, i) => byte === old[i]);
}

/** The log piece by piece; nothing if it is gone. A piece is valid until the next is asked for. */
function* chunksOf(path: string, size: number): Generator<Uint8Array> {
  if (kindOf(path) !== FileKind.File) return;
  const file = Deno.openSync(path), buffer = new Uint8Array(size);
  try {
    for (let count; (count = file.readSync(buffer)) !== null;) yield buffer.subarray(0, count);
  } finally {
    file.close();
  }
}

export function logSays(path: string, verdict: TestVerdict): boolean {
  const expected = encoder.encode(verdict), [start] = chunksOf(path, expected.length);
  return start !== undefined && expected.every((byte, i) => byte === start[i]);
}

/** What the test printed, in pieces that are not empty. */
export function* outputInLog(path: string): Generator<Uint8Array> {
  let inFirstLine = true;
  for (let chunk of chunksOf(path, CHUNK)) {
    if (inFirstLine) {
      const end = chunk.indexOf(NEWLINE);
      if (end < 0) continue;
      inFirstLine = false;
      chunk = chunk.subarray(end + 1);
    }
    if (chunk.length > 0) yield chunk;
  }
}

/** Prints what the test printed, and ends its last line. */
export function showOutputInLog(path: string): void {
  let last = NEWLINE;
  for (const chunk of outputInLog(path)) {
    stdout.write(chunk);
    last = chunk[chunk.length - 1];
  }
  if (last !== NEWLINE) stdout.line("");
}
