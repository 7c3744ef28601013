import { childOf, isAbsolutePath, parentOf } from "../../system/fs/paths.ts";
import { startOf } from "../scripts.ts";

const MAGIC = "!<thin>\n";
// A member's header is a name of 16 bytes, and at byte 48 its size.
const HEADER = 60, NAME_END = 16, SIZE = 48, SIZE_END = 58;
const decoder = new TextDecoder();

function readIfThin(path: string): Uint8Array | undefined {
  try {
    return startOf(path, MAGIC.length) === MAGIC ? Deno.readFileSync(path) : undefined;
  } catch {
    // The linker will say what is wrong with it.
    return undefined;
  }
}

/** The members of a thin archive, which holds their paths and not their content; none for any other file. */
export function thinMembers(path: string): string[] {
  const bytes = readIfThin(path) ?? new Uint8Array();
  const text = (start: number, end: number): string => decoder.decode(bytes.subarray(start, end));
  // Only symbol tables and the table of paths, `//`, have content, and they come first.
  for (let at = MAGIC.length; at + HEADER <= bytes.length;) {
    const size = Number(text(at + SIZE, at + SIZE_END)), start = at + HEADER;
    if (!Number.isInteger(size) || size < 0) break;
    if (text(at, at + NAME_END).trim() === "//") {
      return text(start, start + size).split("/\n").filter((name) => name.trim() !== "" && !name.includes("\0"))
        .map((name) => isAbsolutePath(name) ? name : childOf(parentOf(path), name));
    }
    at = start + size + size % 2;
  }
  return [];
}
