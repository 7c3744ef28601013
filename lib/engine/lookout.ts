// A depfile says what a compiler read, and not where it looked in vain. This works that out. What is kept is the
// listing of each folder where a file could turn up, so that a build with nothing to do pays one stat a folder.
import { childOf, isAbsolutePath, parentOf } from "../system/paths.ts";
import { FOLDER, LINK, probe } from "../system/stat.ts";
import type { CommandTemplate } from "./command.ts";
import { type FileId, type Files, LINK_ITSELF, LISTING } from "./files.ts";
import { SearchPath } from "./search_path.ts";
import type { Step } from "./step.ts";

const REQUEST =
  /(?:(?:#|%:)[ \t]*(?:\/\*.*?\*\/[ \t]*)*(?:include(?:_next)?|import|embed)\b|(__has_(?:include(?:_next)?|embed))[ \t]*\()[ \t]*(?:\/\*.*?\*\/[ \t]*)*(?:"([^"\n]+)"|<([^>\n]+)>|([A-Za-z_]))/g;

export interface Sightings {
  /** Listings of the folders where something was sought and is absent. */
  watched: Set<FileId>;
  /** What is present at the places sought, whether or not the compiler read it. */
  present: Set<FileId>;
}

/** What a file asks the preprocessor for. */
interface Requests {
  quoted: string[];
  tested: string[];
  includesMacro: boolean;
  testsMacro: boolean;
}

function scan(path: string): Requests {
  const requests: Requests = { quoted: [], tested: [], includesMacro: false, testsMacro: false };
  let text = "";
  try {
    text = Deno.readTextFileSync(path).replace(/\\\r?\n/g, "");
  } catch { /* A file that is gone is a change by itself. */ }
  for (const [, test, quoted, angled, macro] of text.matchAll(REQUEST)) {
    if (macro) requests[test ? "testsMacro" : "includesMacro"] = true;
    else if (test) requests.tested.push(quoted ?? angled);
    else if (quoted) requests.quoted.push(quoted);
  }
  return requests;
}

const nothing = (): Sightings => ({ watched: new Set(), present: new Set() });

function addAll(into: Sightings, from: Sightings): void {
  for (const listing of from.watched) into.watched.add(listing);
  for (const file of from.present) into.present.add(file);
}

interface Search {
  path: SearchPath;
  own: Sightings;
  ofHeader: Map<FileId, Sightings>;
}

export class Lookout {
  #epoch = 0;
  readonly #searches = new Map<CommandTemplate, Search>();
  readonly #requests = new Map<FileId, Requests & { hash: number }>();

  constructor(private readonly files: Files) {}

  /** Where the step's command, having read these headers, may have looked besides. */
  survey(step: Step, headers: readonly FileId[]): Sightings {
    const { files } = this, search = this.#search(step.template!), all = nothing();
    addAll(all, search.own);
    for (const header of headers) {
      let sightings = search.ofHeader.get(header);
      if (!sightings) {
        search.ofHeader.set(header, sightings = nothing());
        for (const [folder, name] of search.path.rivalsOf(files.names[header])) this.#seek(folder, name, sightings);
      }
      addAll(all, sightings);
    }
    for (const file of step.sources) this.#followRequests(file, false, search.path, headers, all);
    for (const file of headers) this.#followRequests(file, true, search.path, headers, all);
    for (const file of [step.sources, step.outputs, headers].flat()) all.present.delete(file);
    return all;
  }

  #search(template: CommandTemplate): Search {
    const { files } = this;
    if (this.#epoch !== files.epoch) this.#searches.clear();
    this.#epoch = files.epoch;
    let search = this.#searches.get(template);
    if (!search) {
      search = { path: new SearchPath(template.commands.flat(), files), own: nothing(), ofHeader: new Map() };
      this.#searches.set(template, search);
      for (const name of search.path.forced) this.#seek(".", name, search.own);
      // gcc may name a system header by its real path, which hides the link that led there.
      for (const folder of search.path.folders) {
        if (probe(folder, false) === LINK) search.own.present.add(files.id(LINK_ITSELF + folder));
      }
    }
    return search;
  }

  #followRequests(file: FileId, keep: boolean, path: SearchPath, headers: readonly FileId[], into: Sightings): void {
    const { files } = this, name = files.names[file];
    if (!files.isPath(file) || name.startsWith("/usr/include/") || name.startsWith("/usr/lib/")) return;
    if (/\.(di?|o|a|so)$/.test(name)) return;
    let requests = this.#requests.get(file);
    if (requests?.hash !== files.low(file)) {
      requests = { ...scan(name), hash: files.low(file) };
      if (keep) this.#requests.set(file, requests);
    }
    const beside = parentOf(name);
    for (const quoted of requests.quoted) this.#seek(beside, quoted, into);
    if (requests.includesMacro) {
      for (const header of headers) {
        for (const [asked] of path.namesOf(files.names[header])) this.#seek(beside, asked, into);
      }
    }
    if (requests.tested.length === 0 && !requests.testsMacro) return;
    for (const folder of [beside, ...path.folders, "/usr/include"]) {
      for (const tested of requests.tested) this.#seek(folder, tested, into);
      // Any name may be the one asked for, so the listing itself is an input.
      if (requests.testsMacro) into.present.add(files.id(LISTING + folder));
    }
  }

  #seek(folder: string, name: string, into: Sightings): void {
    const { files } = this;
    if (name.includes("\0")) return;
    if (isAbsolutePath(name) || /(^|\/)\.\.?\/|\/\/|\\/.test(name)) {
      const path = files.names[files.path(isAbsolutePath(name) ? name : childOf(folder, name))];
      folder = parentOf(path);
      name = path.slice(path.lastIndexOf("/") + 1);
    }
    const parts = name.split("/");
    for (let i = 0; i < parts.length; i++) {
      const listing = files.id(LISTING + folder);
      if (!files.entries(listing)?.has(parts[i].toLowerCase())) return void into.watched.add(listing);
      folder = childOf(folder, parts[i]);
    }
    const file = files.path(folder);
    if (files.kind(file) !== FOLDER) into.present.add(file);
  }
}
