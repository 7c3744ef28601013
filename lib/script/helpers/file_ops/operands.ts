import { reasonOf, RsconsError } from "../../../system/errors.ts";
import { isName, wrongArgument } from "../../../system/expect.ts";
import { childOf, lastName, withoutTrailingSlash } from "../../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../../system/fs/stat.ts";

/** One path or several. */
export type Paths = string | readonly string[];

export function pathList(helper: string, paths: Paths): readonly string[] {
  const list = Array.isArray(paths) ? paths.flat(Infinity) : [paths];
  if (!list.every(isName)) throw wrongArgument(helper, "a path or a list of paths", paths);
  return list;
}

/** Turns whatever `action` throws into "helper: cannot WHAT: reason." */
export function attempt(helper: string, what: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw error instanceof RsconsError ? error : new RsconsError(`${helper}: cannot ${what}: ${reasonOf(error)}.`);
  }
}

export function forEachPath(helper: string, verb: string, paths: Paths, action: (path: string) => void): void {
  for (const path of pathList(helper, paths)) attempt(helper, `${verb} ${path}`, () => action(path));
}

/** Gives each source its destination: its own name inside `to` if that is a folder, else `to`. */
export function forEachPair(
  helper: string,
  verb: string,
  from: Paths,
  to: string,
  action: (source: string, destination: string) => void,
): void {
  const sources = pathList(helper, from);
  if (!isName(to)) throw wrongArgument(helper, "one path as the destination", to);
  const intoFolder = kindOf(to) === FileKind.Folder;
  if (
    !intoFolder &&
    (sources.length > 1 || (to.endsWith("/") && sources.some((path) => kindOf(path) !== FileKind.Folder)))
  ) {
    throw new RsconsError(`${helper}: the destination ${to} is not a folder.`);
  }
  const destinations = new Map<string, string>();
  for (const source of sources) {
    const name = lastName(source);
    const destination = intoFolder && name !== "." && name !== ".." ? childOf(to, name) : withoutTrailingSlash(to);
    const rival = destinations.get(destination);
    if (rival !== undefined && rival !== source && kindOf(source) !== FileKind.Folder) {
      throw new RsconsError(`${helper}: ${rival} and ${source} would both become ${destination}.`);
    }
    destinations.set(destination, source);
    if (rival !== source) attempt(helper, `${verb} ${source} to ${destination}`, () => action(source, destination));
  }
}

/** Whether two paths lead to one file or folder. */
export function isSameFile(a: string, b: string): boolean {
  if (!kindOf(a) || !kindOf(b)) return false;
  const [first, second] = [Deno.statSync(a), Deno.statSync(b)];
  if (!Number.isSafeInteger(first.ino) || !first.ino) return Deno.realPathSync(a) === Deno.realPathSync(b);
  return first.ino === second.ino && first.dev === second.dev;
}
