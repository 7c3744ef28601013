import { nameOf } from "../../system/fs/paths.ts";
import { isCode, suffixOf } from "../suffixes.ts";

function withoutSuffix(path: string): string {
  const suffix = suffixOf(path);
  return suffix ? path.slice(0, -suffix.length - 1) : path;
}

/**
 * What a driver puts before the suffix of a file that it writes or reads beside an object, such as `.dwo` or `.gcda`.
 * Where one command compiles and links, there is one for each source.
 */
export function sideFileStems(target: string, sources: readonly string[], links: boolean): string[] {
  if (!links) return [withoutSuffix(target)];
  const program = target.replace(/\.exe$/, ""),
    names = sources.filter(isCode).map((each) => withoutSuffix(nameOf(each)));
  const isNamesake = names.length === 1 && names[0] === nameOf(program);
  return isNamesake ? [program] : names.map((name) => `${program}-${name}`);
}
