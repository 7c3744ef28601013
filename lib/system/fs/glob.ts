// The standard library's `expandGlob` matches hidden files, cannot tell which folders it read, which `--watch` needs,
// and lists folders at a fifth of the speed.
import { reasonOf, RsconsError } from "../errors.ts";
import { platform } from "../platform.ts";
import { compileName, expandBraces, type Matcher } from "./glob_pattern.ts";
import { readFolderEntries } from "./read_folder.ts";
import { FileKind, kindOf } from "./stat.ts";

/** A folder as the start of its entries' paths: empty for the working directory, else ending in `/`. */
type Prefix = string;

function folderOf(prefix: Prefix): string {
  return prefix === platform.rootOf(prefix) ? prefix || "." : prefix.slice(0, -1);
}

function readFolder(folder: string): Deno.DirEntry[] {
  try {
    return readFolderEntries(folder);
  } catch (error) {
    if (error instanceof Deno.errors.PermissionDenied || kindOf(folder) !== FileKind.Folder) return [];
    throw new RsconsError(`glob: cannot list ${folder}: ${reasonOf(error)}.`);
  }
}

/** One call's view of the disk, which reads each folder once for all patterns. */
class Walk {
  #listings = new Map<Prefix, Deno.DirEntry[]>();

  constructor(private readonly onFolder?: (folder: string) => void) {}

  #list(prefix: Prefix): Deno.DirEntry[] {
    let entries = this.#listings.get(prefix);
    if (!entries) {
      this.onFolder?.(folderOf(prefix));
      this.#listings.set(prefix, entries = readFolder(folderOf(prefix)));
    }
    return entries;
  }

  /** Deno puts U+FFFD for bytes that are not UTF-8, which gives the name of no file, or of another. */
  #pathOf(prefix: Prefix, { name }: Deno.DirEntry): string {
    const path = prefix + name;
    if (!name.includes("\uFFFD")) return path;
    if (kindOf(path, false) !== FileKind.Absent && this.#list(prefix).filter((e) => e.name === name).length === 1) {
      return path;
    }
    throw new RsconsError(`glob: the name of ${path} is not UTF-8. Rename it.`);
  }

  #withAllBelow(prefixes: Prefix[]): Prefix[] {
    const all = new Set(prefixes);
    for (const prefix of all) {
      for (const entry of this.#list(prefix)) {
        if (entry.isDirectory && entry.name[0] !== ".") all.add(`${this.#pathOf(prefix, entry)}/`);
      }
    }
    return [...all];
  }

  #matches(prefixes: Prefix[], name: string | Matcher, foldersOnly: boolean): string[] {
    const paths: string[] = [];
    for (const prefix of prefixes) {
      if (typeof name === "string" && (!this.#listings.has(prefix) || name === "." || name === "..")) {
        this.onFolder?.(folderOf(prefix));
        const kind = kindOf(prefix + name, foldersOnly);
        if (foldersOnly ? kind === FileKind.Folder : kind !== FileKind.Absent) paths.push(prefix + name);
        continue;
      }
      const entries = this.#list(prefix);
      for (let i = 0; i < entries.length; i++) {
        const entry = entries[i];
        if (foldersOnly && entry.isFile) continue;
        if (typeof name === "string" ? entry.name !== name : !name.test(entry.name)) continue;
        const path = this.#pathOf(prefix, entry);
        if (!foldersOnly || entry.isDirectory || kindOf(path) === FileKind.Folder) paths.push(path);
      }
    }
    return paths;
  }

  /** The matches of a pattern that has no braces. */
  find(pattern: string): string[] {
    const root = platform.rootOf(pattern);
    const names = pattern.slice(root.length).split("/").filter(Boolean);
    let prefixes = [root];
    // A network share's host is no folder.
    if (root === "//" && names.length > 1) prefixes = [`//${names.splice(0, 2).join("/")}/`];
    for (const [i, name] of names.entries()) {
      if (name === "**") prefixes = this.#withAllBelow(prefixes);
      else if (i === names.length - 1) return this.#matches(prefixes, compileName(name), pattern.endsWith("/"));
      else prefixes = this.#matches(prefixes, compileName(name), true).map((path) => `${path}/`);
    }
    return prefixes.filter(Boolean).map(folderOf);
  }
}

/**
 * The files and folders that match any pattern, sorted by code unit and without duplicates. `onFolder` is told, at
 * least once, each folder in which a new or removed entry could change the result.
 */
export function globFiles(patterns: readonly string[], onFolder?: (folder: string) => void): string[] {
  const walk = new Walk(onFolder);
  const alternatives = patterns.flatMap((pattern) => expandBraces(platform.slashed(pattern)));
  const paths = alternatives.length === 1 ? walk.find(alternatives[0]) : alternatives.flatMap((one) => walk.find(one));
  return paths.sort().filter((path, i) => path !== paths[i - 1]);
}
