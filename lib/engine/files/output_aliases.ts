// Symbolic links give one file several paths. Each path keeps its own id, since tools must get it as it was written and
// a link may be retargeted. This finds the output behind such a path.
import { linkTarget } from "../../system/fs/disk.ts";
import { childOf, nameOf, parentOf } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import { platform } from "../../system/platform.ts";
import type { FileId, Files } from "./files.ts";
import { NumberTable } from "./number_table.ts";

/** As many links as Linux follows in one path. */
const MOST_LINKS = 40;
const ENDINGS = 128;

/** The outputs whose names end in one character. Most inputs end in another, and so cost no look-up. */
interface Ending {
  outputs: FileId[];
  /** How many of them are in the index by name. */
  indexed: number;
}

export class OutputAliases {
  readonly #endings = new Array<Ending | undefined>(ENDINGS);
  readonly #byName = new Map<string, FileId[]>();
  /** For a file whose name no output has, how many outputs there were then. */
  readonly #withoutNamesake = new NumberTable();
  /** The epoch in which a file was seen to be no link. */
  readonly #seenAsNoLink = new NumberTable();
  readonly #others = new Map<FileId, Set<FileId>>();
  readonly #byRealPath = new Map<string, { outputs: Map<string, FileId>; indexed: number }>();
  readonly #realFolders = new Map<string, string>();
  #outputs = 0;
  #epoch = 0;

  constructor(private readonly files: Files, private readonly isMade: (file: FileId) => boolean) {}

  addOutput(file: FileId): void {
    const name = this.files.names[file];
    this.#outputs++;
    (this.#endings[name.charCodeAt(name.length - 1) % ENDINGS] ??= { outputs: [], indexed: 0 }).outputs.push(file);
  }

  /** The output that is this file by another path, through linked folders. Of several, the one declared first. */
  outputAt(file: FileId): FileId | undefined {
    if (this.#withoutNamesake.get(file) === this.#outputs) return undefined;
    const name = this.files.names[file], ending = this.#endings[name.charCodeAt(name.length - 1) % ENDINGS];
    if (ending && this.files.isPath(file)) return this.#search(file, ending);
    this.#withoutNamesake.set(file, this.#outputs);
  }

  /** The file that a symbolic link leads to in the end, whether or not that exists; undefined for any other file. */
  behindLink(file: FileId): FileId | undefined {
    const { files } = this, name = files.names[file];
    if (this.#seenAsNoLink.get(file) === files.epoch || !files.isPath(file)) return undefined;
    if (files.disk.kind(name, false) !== FileKind.Link) return void this.#seenAsNoLink.set(file, files.epoch);
    this.#forgetIfStale();
    const real = files.path(this.#resolved(name, 0)), target = this.isMade(real) ? real : this.outputAt(real) ?? real;
    return target === file ? undefined : this.#note(target, file);
  }

  /** The outputs with this file name, in any folder. */
  named(name: string): readonly FileId[] {
    const ending = this.#endings[name.charCodeAt(name.length - 1) % ENDINGS];
    if (ending) this.#index(ending);
    return this.#byName.get(name) ?? [];
  }

  /** The other paths by which an output has been met. */
  othersOf(output: FileId): Iterable<FileId> {
    return this.#others.get(output) ?? [];
  }

  /** An absolute path with no link among its folders. Neither they nor the file need exist. */
  realPath(path: string): string {
    this.#forgetIfStale();
    return childOf(this.#realFolder(parentOf(path), 0), nameOf(path));
  }

  #index(ending: Ending): void {
    const { names } = this.files;
    for (; ending.indexed < ending.outputs.length; ending.indexed++) {
      const output = ending.outputs[ending.indexed], name = nameOf(names[output]);
      if (!this.files.isPath(output)) continue;
      if (this.#byName.get(name)?.push(output) === undefined) this.#byName.set(name, [output]);
    }
  }

  #search(file: FileId, ending: Ending): FileId | undefined {
    const { names } = this.files;
    this.#index(ending);
    const name = nameOf(names[file]), namesakes = this.#byName.get(name);
    if (!namesakes || (namesakes.length === 1 && namesakes[0] === file)) {
      return void this.#withoutNamesake.set(file, this.#outputs);
    }
    const real = this.realPath(names[file]), known = this.#byRealPath.get(name) ?? { outputs: new Map(), indexed: 0 };
    this.#byRealPath.set(name, known);
    for (; known.indexed < namesakes.length; known.indexed++) {
      const output = namesakes[known.indexed], path = this.realPath(names[output]);
      if (!known.outputs.has(path) && this.isMade(output)) known.outputs.set(path, output);
    }
    const output = known.outputs.get(real);
    return output === undefined || output === file ? undefined : this.#note(output, file);
  }

  #note(output: FileId, other: FileId): FileId {
    this.#others.set(output, (this.#others.get(output) ?? new Set<FileId>()).add(other));
    return output;
  }

  #forgetIfStale(): void {
    if (this.#epoch === this.files.epoch) return;
    this.#epoch = this.files.epoch;
    this.#realFolders.clear();
    this.#byRealPath.clear();
  }

  #realFolder(folder: string, links: number): string {
    if (folder === ".") return this.files.root;
    if (folder === platform.rootOf(folder)) return folder;
    if (!this.#realFolders.has(folder)) this.#realFolders.set(folder, this.#resolved(folder, links));
    return this.#realFolders.get(folder)!;
  }

  /** The system's own `realpath` refuses a link to what is not built yet. */
  #resolved(path: string, links: number): string {
    const folder = this.#realFolder(parentOf(path), links), name = nameOf(path);
    if (name === "" || name === ".") return folder;
    if (name === "..") return parentOf(folder);
    const here = childOf(folder, name);
    const { disk } = this.files;
    const target = links < MOST_LINKS && disk.kind(here, false) === FileKind.Link ? linkTarget(disk, here) : undefined;
    return target === undefined ? here : this.#resolved(target, links + 1);
  }
}
