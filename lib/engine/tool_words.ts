// A compiler driver's arguments as the tools behind it get them.
import { readTextIfPresent } from "../system/disk.ts";
import { nameOf } from "../system/paths.ts";
import { platform } from "../system/platform.ts";
import { splitWords } from "../system/shell_words.ts";

const COMPILERS = ["gcc", "g++", "cc", "c++", "clang", "clang++", "gdc", "ldc", "ldc2", "ld"];

/** A tool's name without folder, target and version, as `gcc` for `/bin/arm-none-eabi-gcc-12.2`. */
export function toolName(program: string): string {
  const name = nameOf(platform.slashed(program)), parts = (name.endsWith(".exe") ? name.slice(0, -4) : name).split("-");
  const last = parts.pop()!;
  return parts.length > 0 && last[0] >= "0" && last[0] <= "9" ? parts.pop()! : last;
}

export const isCompiler = (program: string): boolean => COMPILERS.includes(toolName(program));
export const isLdc = (program: string): boolean => ["ldc", "ldc2"].includes(toolName(program));

/** Each `@file` is followed by the words in it. */
export function withResponseFiles(words: readonly string[], open: readonly string[] = []): string[] {
  return words.flatMap((word) => {
    if (word[0] !== "@" || word.includes("\0") || open.includes(word)) return [word];
    try {
      return [word, ...withResponseFiles(splitWords(readTextIfPresent(word.slice(1)) ?? ""), [...open, word])];
    } catch {
      // The tool will say what is wrong with it.
      return [word];
    }
  });
}

export function linkerWords(words: readonly string[]): string[] {
  const unwrapped = (word: string): string[] => {
    if (word.startsWith("-Xcc=") || word.startsWith("-L")) word = word.replace(/^-Xcc=|^-L=?(?=-)/, "");
    return word.startsWith("-Wl,") ? withResponseFiles(word.split(",").slice(1)) : word === "-Xlinker" ? [] : [word];
  };
  return withResponseFiles(words).flatMap(unwrapped);
}

/** The words handed straight to the preprocessor or the assembler come after the driver's own. */
export function preprocessorWords(words: readonly string[]): string[] {
  const own: string[] = [], handed: string[] = [], all = withResponseFiles(words);
  for (let i = 0; i < all.length; i++) {
    if (/^-W[pa],/.test(all[i])) handed.push(...all[i].split(",").slice(1));
    else if (all[i] === "-Xpreprocessor" || all[i] === "-Xclang") handed.push(all[++i] ?? "");
    else own.push(all[i]);
  }
  return own.concat(handed);
}
