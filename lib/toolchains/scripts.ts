// What the text of a program that is a script tells of the programs behind it.
import { bytesAt } from "../system/fs/io.ts";
import { splitPosixWords } from "../system/process/shell_words.ts";

/** A wrapper is a few lines long. */
const WRAPPER_LIMIT = 4096;

/** The start of a file, as text; empty if it cannot be read. */
export function startOf(path: string, length: number): string {
  try {
    return new TextDecoder().decode(bytesAt(path, 0, length));
  } catch {
    return "";
  }
}

/** The words of a script's `#!` line; undefined if the file is no script. */
export function shebangOf(path: string): string[] | undefined {
  const start = startOf(path, 256);
  return start.startsWith("#!") ? start.slice(2).split("\n")[0].trim().split(/\s+/) : undefined;
}

/** For a shell script that ends by handing its arguments on, as in `exec gcc -m32 "$@"`: the words before and after. */
export function wrappedCommand(path: string): { before: string[]; after: string[] } | undefined {
  const text = startOf(path, WRAPPER_LIMIT), lines = text.trimEnd().split("\n");
  const changesContext = /\b(?:shift|cd|set --|PATH=)/.test(text);
  if (text.length === WRAPPER_LIMIT || !/^#!.*sh\b/.test(text) || changesContext) return undefined;
  const parts = /^(?:exec )?([^$`;&|<>()#*]+) "\$@"([^$`;&|<>()#*]*)$/.exec(lines.at(-1)!);
  if (!parts || lines.at(-2)?.endsWith("\\")) return undefined;
  try {
    return { before: splitPosixWords(parts[1]), after: splitPosixWords(parts[2]) };
  } catch {
    return undefined;
  }
}
