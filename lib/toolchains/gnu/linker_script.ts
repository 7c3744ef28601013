import { FileKind, statOf } from "../../system/fs/stat.ts";

const LIBRARY = /\.(?:a|lib|dll|dylib|so(?:\.\d+)*)$/;
/** A script that stands in for a library, as glibc's libm.so does, is a few lines long. */
const STAND_IN_LIMIT = 1024, SCRIPT_LIMIT = 1 << 20;
const NAMES = /\b(?:INPUT|GROUP|STARTUP)\s*\(((?:[^()]|\([^()]*\))*)\)|\bINCLUDE\s+("[^"]*"|[^\s;]+)/g;

/** Without its comments; empty if the file is no linker script. */
function scriptText(path: string): string {
  const stat = statOf(path);
  if (stat?.kind !== FileKind.File || stat.size > (LIBRARY.test(path) ? STAND_IN_LIMIT : SCRIPT_LIMIT)) return "";
  let text = "";
  try {
    text = Deno.readTextFileSync(path);
  } catch { /* The linker will say so. */ }
  return text.includes("\0") ? "" : text.replace(/\/\*.*?\*\//gs, " ");
}

/** The paths and `-l` options that a file names, if it is a linker script. */
export function namedByLinkerScript(path: string): string[] {
  return [...scriptText(path).matchAll(NAMES)]
    .flatMap(([, list, included]) => (list ?? included).match(/"[^"]*"|[^\s,()]+/g) ?? [])
    .filter((word) => word !== "AS_NEEDED").map((word) => word.replaceAll('"', ""));
}

/** The folders that a file adds to the search path, if it is a linker script. */
export function foldersOfLinkerScript(path: string): string[] {
  return [...scriptText(path).matchAll(/\bSEARCH_DIR\s*\(\s*"?=?([^")]+?)"?\s*\)/g)].map(([, folder]) => folder);
}
