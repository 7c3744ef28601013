// What the files of a task's `inputs` and `outputs` hold. The working directory is the project's folder.
import { STATE_FOLDER } from "../../../engine/files/files.ts";
import { reasonOf, RsconsError } from "../../../system/errors.ts";
import { globFiles } from "../../../system/fs/glob.ts";
import { hashFile, hex } from "../../../system/fs/hash.ts";
import { listFolder } from "../../../system/fs/io.ts";
import { absolutePath, childOf, projectPath } from "../../../system/fs/paths.ts";
import { FileKind, kindOf, statOf } from "../../../system/fs/stat.ts";
import { platform } from "../../../system/platform.ts";

/** Patterns as for `glob`, with the absolute path of the folder that they start from. */
export interface Patterns {
  readonly folder: string;
  readonly patterns: readonly string[];
}

/** While a file's stamp is the same, it is not read again. The stamp is empty if it cannot be trusted yet. */
export type FileContent = [path: string, digest: string, stamp: string];

/** As `glob` would give them in the patterns' folder. */
export function matchesOf({ folder, patterns }: Patterns, root: string): string[] {
  if (kindOf(folder) !== FileKind.Folder) return [];
  Deno.chdir(folder);
  try {
    return globFiles(patterns);
  } finally {
    Deno.chdir(root);
  }
}

/** The paths that match, and all below those that are folders, but for the build directory and `.git`. */
export function pathsOf(lists: readonly Patterns[], root: string, buildDir: string): Set<string> {
  const paths = new Set(
    lists.flatMap((list) =>
      matchesOf(list, root).map((match) => projectPath(absolutePath(platform.slashed(match), list.folder), root))
    ),
  );
  const folders = new Set([...paths].filter((path) => kindOf(path) === FileKind.Folder));
  for (const folder of folders) {
    for (const { name, isDirectory } of listFolder(folder)) {
      const path = childOf(folder, name);
      if (path === buildDir || name === STATE_FOLDER || name === ".git") continue;
      paths.add(path);
      if (isDirectory) folders.add(path);
    }
  }
  return paths;
}

function contentOf(path: string, known: FileContent | undefined): FileContent {
  const now = Date.now(), stat = statOf(path);
  if (stat?.kind !== FileKind.File) {
    const isLink = kindOf(path, false) === FileKind.Link;
    return [path, isLink ? `link ${Deno.readLinkSync(path)}` : FileKind[stat?.kind ?? FileKind.Absent], ""];
  }
  const stamp = hex(stat.stampHigh, stat.stampLow);
  if (known?.[2] === stamp) return known;
  const { high, low } = hashFile(path, stat.mode & 0o100);
  return [path, hex(high, low), now > stat.settledAt ? stamp : ""];
}

export function contentsOf(paths: Iterable<string>, known: readonly FileContent[]): FileContent[] {
  const byPath = new Map(known.map((content) => [content[0], content]));
  return [...paths].map((path) => {
    try {
      return contentOf(path, byPath.get(path));
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return [path, FileKind[FileKind.Absent], ""];
      throw new RsconsError(`Cannot read ${path}: ${reasonOf(error)}.`);
    }
  });
}

/** The first difference, as a clause such as "a.txt changed". */
export function differenceOf(before: readonly FileContent[], now: readonly FileContent[]): string | undefined {
  const digests = new Map(before.map(([path, digest]) => [path, digest]));
  for (const [path, digest] of now) {
    if (digests.get(path) !== digest) return `${path} ${digests.has(path) ? "changed" : "is new"}`;
    digests.delete(path);
  }
  const [gone] = digests.keys();
  return gone === undefined ? undefined : `${gone} is gone`;
}
