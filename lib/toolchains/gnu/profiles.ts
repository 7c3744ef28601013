// Where a compiler looks for the profile that guides its optimisation, when no option names the very file.
import { isAbsolutePath } from "../../system/fs/paths.ts";
import type { Tool } from "../known_tools.ts";
import { argumentsOf } from "./driver.ts";

const valueOf = (words: readonly string[], option: string): string | undefined =>
  words.findLast((word) => word.startsWith(`${option}=`))?.slice(option.length + 1);

export function usesProfile(words: readonly string[]): boolean {
  return words.some((word) => /^--?f(?:profile-(?:instr-)?use|auto-profile|branch-probabilities)/.test(word));
}

/** gcc has a file for each object, named after the object's absolute path. */
function gccProfiles(words: readonly string[], stem: string, folders: readonly string[]): string[] {
  const folder = valueOf(words, "-fprofile-use") ?? valueOf(words, "-fprofile-dir"), name = `${stem}.gcda`;
  if (folder === undefined) return [name];
  const prefix = valueOf(words, "-fprofile-prefix-path");
  const flattened = folders.map((cwd) => `${cwd}/${name}`)
    .map((path) => prefix && path.startsWith(prefix) ? path.slice(prefix.length).replace(/^\//, "") : path)
    .map((path) => path.split("/").map((part) => part === ".." ? "^" : part).join("#"));
  // Before version 9, and for an absolute path, it keeps the folders.
  return [name, ...isAbsolutePath(name) ? [] : flattened].map((path) => `${folder}/${path}`);
}

/**
 * The paths at which a compile with these arguments may seek a profile. `stems` are those of its side files, and
 * `folders` the ways to write the folder where it runs.
 */
export function profilePaths(tool: Tool, stems: readonly string[], folders: readonly string[]): string[] {
  const words = argumentsOf(tool), given = valueOf(words, "-fprofile-instr-use") ?? valueOf(words, "-fprofile-use");
  const paths = words.includes("-fauto-profile") ? ["fbdata.afdo"] : [];
  const isGcc = tool.kind !== "ldc" && !tool.isClang, isOnlyGcc = isGcc && tool.wasAsked;
  if (!isOnlyGcc) paths.push(`${given ?? "."}/default.profdata`);
  return isGcc ? paths.concat(stems.flatMap((stem) => gccProfiles(words, stem, folders))) : paths;
}
