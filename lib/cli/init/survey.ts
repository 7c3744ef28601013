import { listFolder } from "../../system/fs/io.ts";
import { childOf, nameOf, parentOf } from "../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import { isHeader, suffixOf } from "../../toolchains/suffixes.ts";
import { sourceTree } from "../source_tree.ts";

export type LanguageName = "c" | "cxx" | "d";

// deno-fmt-ignore
const LANGUAGES: Record<string, LanguageName> = {
  c: "c", S: "c", s: "c", sx: "c", cc: "cxx", cpp: "cxx", cxx: "cxx", "c++": "cxx", C: "cxx", d: "d",
};
const VENDOR_FOLDER = /^(vendor(ed)?|(third|3rd)[-_]?party|extern(als?)?|_?deps|dependencies|subprojects|submodules)$/i;
/** What marks a folder as another project's. */
const PROJECT_MARK = /^(\.git|(LICEN[CS]E|COPYING)(\.(md|txt|rst))?)$/i;
/** What marks a folder as some build's output. */
const BUILD_MARKS = [".rscons", "CMakeCache.txt", "build.ninja"];
const COMMENTS_AND_STRINGS = /\/\*[^]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"/g;
const MAIN = /\b(?:int|void|auto)\s+main\s*\([^;{]*\{/;
/** Make's dependency files end in `.d` too. */
const DEPFILE = /^\S+\.o(?: \S+)*\s*:/;

/** What a folder holds that can be built. Paths are relative to it. */
export interface SourceSurvey {
  sources: string[];
  /** The sources that define `main`. */
  mains: string[];
  /** Files that look like sources and are not, or belong to another build. */
  others: string[];
  /** The folders that hold the sources of other projects. They are among `others` too. */
  vendored: string[];
  languages: Set<LanguageName>;
  /** The folders that `#include` and `import` need on the search path. */
  includeFolders: string[];
  importFolders: string[];
  usesMath: boolean;
}

/** The folder in which `name` leads to `path`, if there is one. */
function folderAbove(path: string, name: string): string | undefined {
  return path === name ? "." : path.endsWith(`/${name}`) ? path.slice(0, -name.length - 1) : undefined;
}

function readSource(path: string): string {
  try {
    return Deno.readTextFileSync(path);
  } catch {
    return "";
  }
}

function includeFoldersOf(texts: Map<string, string>, headers: string[]): string[] {
  const byName = Map.groupBy(headers, (path) => nameOf(path));
  const folders = new Set<string>();
  for (const [path, text] of texts) {
    for (const [, bracket, name] of text.matchAll(/^\s*#\s*include\s*(["<])([^">\n]+)/gm)) {
      if (bracket === '"' && kindOf(childOf(parentOf(path), name)) !== FileKind.Absent) continue;
      const candidates = (byName.get(nameOf(name)) ?? [])
        .flatMap((header) => folderAbove(header, name) ?? [])
        // A project's own time.h must not stand in for <time.h>.
        .filter((folder) => bracket === '"' || name.includes("/") || /(^|\/)inc(lude)?$/.test(folder));
      if (candidates.length > 0 && !candidates.some((folder) => folders.has(folder))) folders.add(candidates[0]);
    }
  }
  return [...folders].sort();
}

function importFolderOf(path: string, text: string): string {
  const module = /^\s*module\s+([\w.]+)\s*;/m.exec(text)?.[1].replaceAll(".", "/");
  return (module && (folderAbove(path, `${module}.d`) ?? folderAbove(path, `${module}/package.d`))) ?? parentOf(path);
}

function isVendored(folder: string): boolean {
  if (VENDOR_FOLDER.test(nameOf(folder))) return true;
  return !/^(src|source|lib|include)$/.test(folder) && listFolder(folder).some(({ name }) => PROJECT_MARK.test(name));
}

/** Looks through the working directory. */
export function survey(buildDir: string): SourceSurvey {
  const others: string[] = [];
  const foreign: string[] = [], isOwn = (path: string): boolean => !foreign.some((folder) => path.startsWith(folder));
  const { files } = sourceTree(".", (folder) => {
    const isOutput = folder === buildDir ||
      BUILD_MARKS.some((mark) => kindOf(childOf(folder, mark)) !== FileKind.Absent);
    if (isOutput) others.push(`${folder}/`);
    else if (isOwn(folder) && isVendored(folder)) foreign.push(`${folder}/`);
    return isOutput;
  });
  // The project's own sources may include a vendored header, but its own of that name comes first.
  const headers = files.filter(isHeader).sort((a, b) => Number(isOwn(b)) - Number(isOwn(a)));
  const all = files.filter((path) => Object.hasOwn(LANGUAGES, suffixOf(path))), candidates = all.filter(isOwn);
  const vendored = foreign.filter((folder) => all.some((path) => path.startsWith(folder)));
  const texts = new Map([...candidates, ...headers.filter(isOwn)].map((path) => [path, readSource(path)]));
  const isDepfile = (path: string): boolean => path.endsWith(".d") && DEPFILE.test(texts.get(path)!);
  const sources = candidates.filter((path) => !isDepfile(path)).sort();
  const modules = sources.filter((path) => path.endsWith(".d"));
  return {
    sources,
    mains: sources.filter((path) => MAIN.test(texts.get(path)!.replace(COMMENTS_AND_STRINGS, ""))),
    others: [...others.filter(isOwn), ...vendored, ...candidates.filter(isDepfile)],
    vendored,
    languages: new Set(sources.map((path) => LANGUAGES[suffixOf(path)])),
    includeFolders: includeFoldersOf(texts, headers),
    importFolders: [...new Set(modules.map((path) => importFolderOf(path, texts.get(path)!)))].sort(),
    usesMath: [...texts.values()].some((text) => /#\s*include\s*<(tg)?math\.h>/.test(text)),
  };
}
