import { childOf, isAbsolutePath, isBelow } from "../system/paths.ts";
import { searchPath } from "../system/which.ts";
import type { Files } from "./files.ts";

/** In the order in which a compiler searches their folders. */
const FOLDER_OPTIONS = ["-iquote", "-I", "-J", "-isystem", "-idirafter"];
const FOLDER_OPTION = /^(-iquote|-I|-J|-isystem|-idirafter)=?(.*)$/s;
/** What follows `include/` in one of a compiler's own folders and is no part of a header's name. */
const BUILT_IN = /\/include(?:-fixed)?\/(?:\w+-\w+-[\w-]+\/)?(?:c\+\+\/[^/]+\/(?:\w+-\w+-[\w-]+\/)?|d\/)?/g;
const D_MODULE = /(?:\/package)?\.di?$/;

/** Where a compile command looks for headers and modules. */
export class SearchPath {
  readonly folders: string[];
  /** Headers named by `-include`, which are sought in the working directory first. */
  readonly forced: string[] = [];

  constructor(words: readonly string[], files: Files) {
    const given: string[][] = FOLDER_OPTIONS.map(() => []);
    for (let i = 0; i < words.length; i++) {
      const [, option, folder] = FOLDER_OPTION.exec(words[i]) ?? [];
      if (option) given[FOLDER_OPTIONS.indexOf(option)].push(folder || (words[++i] ?? "."));
      else if (words[i] === "-include" || words[i] === "-imacros") this.forced.push(words[++i] ?? "");
    }
    const [quote, plain, strings, system, late] = given;
    const folders = [quote, plain, strings, searchPath("CPATH"), system, searchPath("C_INCLUDE_PATH")].flat()
      .concat(searchPath("CPLUS_INCLUDE_PATH"), "/usr/local/include", late);
    const tidy = folders.filter((folder) => !folder.includes("\0")).map((folder) =>
      files.names[files.path(folder || ".")]
    );
    this.folders = [...new Set(tidy)];
  }

  /** Each name that a header may have been asked for by, with the number of folders searched before it was found. */
  namesOf(header: string, folders: readonly string[] = this.folders): [name: string, earlier: number][] {
    const names: [string, number][] = [];
    folders.forEach((folder, i) => {
      if (isBelow(header, folder)) names.push([header.slice(childOf(folder, "").length), i]);
    });
    if (isAbsolutePath(header)) {
      for (const match of header.matchAll(BUILT_IN)) {
        const name = header.slice(match.index + match[0].length);
        if (!names.some(([known]) => known === name)) names.push([name, folders.length]);
      }
    }
    return names;
  }

  /** Where a file would be found in place of this header. */
  *rivalsOf(header: string): Generator<[folder: string, name: string]> {
    if (!D_MODULE.test(header)) {
      for (const [name, earlier] of this.namesOf(header)) {
        for (let i = 0; i < earlier; i++) yield [this.folders[i], name];
      }
      return;
    }
    const folders = [".", ...this.folders];
    for (const [name, earlier] of this.namesOf(header, folders)) {
      const forms = [".di", ".d", "/package.di", "/package.d"].map((ending) => name.replace(D_MODULE, () => ending));
      for (let i = 0; i < earlier; i++) for (const form of forms) yield [folders[i], form];
      if (earlier < folders.length) {
        for (const form of forms.slice(0, forms.indexOf(name))) yield [folders[earlier], form];
      }
    }
  }
}
