import { identityOf } from "../../system/fs/disk.ts";
import { readTextIfPresent, writeAtomically, writing } from "../../system/fs/io.ts";
import { statOf } from "../../system/fs/stat.ts";
import type { StateFolder } from "./state_folder.ts";

/** What rscons left at a path. With nothing but the path, it began to write there and cannot say what is there now. */
export interface MadeFile {
  path: string;
  /** Tells this very file from any other; for a folder that is an output, all that is in it too. */
  identity?: string;
  /** Absent for a folder or a log, whose content does not matter. */
  content?: string;
  /** For such a folder: it is a step's output, with all that is in it, and was not just made to hold outputs. */
  isOutput?: boolean;
  /** For such an output in the build directory: the files in it, less the outputs of other steps. */
  ownPart?: string;
  /** Known only from state that cannot tell whether the step made the file or updated it. */
  isUnproven?: boolean;
  /** In a copied project, this copy could not be told from its source or another file of the user's, moved there. */
  mayBeSource?: boolean;
  modified?: number;
  /** A source of the step that had the same content. */
  copyOf?: string;
}

/**
 * The very files that rscons made, as a log in which a later line replaces an earlier one with its path. Only its first
 * line is read until something is to be deleted. That line tells which state folder the log was written in.
 */
export class MadeFiles {
  readonly #path: string;
  #entries?: Map<string, MadeFile>;
  /** How long the log was when `#entries` last matched it. A subsidiary build may add to it. */
  #size = 0;

  constructor(private readonly state: StateFolder, suffix: string) {
    this.#path = `${state.path}/made${suffix}`;
  }

  /** False if there is no log, or if it is a copy, and so speaks of other files than those that are here. */
  wasWrittenHere(): boolean {
    const expected = new TextEncoder().encode(this.#heading), found = new Uint8Array(expected.length);
    if (!statOf(this.#path)) return false;
    const file = writing(this.#path, () => Deno.openSync(this.#path));
    try {
      file.readSync(found);
    } finally {
      file.close();
    }
    return expected.every((byte, i) => byte === found[i]);
  }

  exists(): boolean {
    return statOf(this.#path) !== undefined;
  }

  get(path: string): MadeFile | undefined {
    return this.#read().get(path);
  }

  all(): MadeFile[] {
    return [...this.#read().values()];
  }

  add(entry: MadeFile): void {
    this.#append(entry);
    this.#entries?.set(entry.path, entry);
  }

  forget(path: string): void {
    if (!this.get(path)) return;
    this.#append({ path, gone: true });
    this.#entries!.delete(path);
  }

  /** In a dry run the new entries last only as long as this object. */
  replace(entries: readonly MadeFile[]): void {
    if (!this.state.readOnly) {
      writeAtomically(this.#path, this.#heading + entries.map((entry) => `\n${JSON.stringify(entry)}`).join(""));
    }
    this.#entries = new Map(entries.map((entry) => [entry.path, entry]));
    this.#size = statOf(this.#path)?.size ?? 0;
  }

  get #heading(): string {
    return JSON.stringify({ stateFolder: identityOf(this.state.path) });
  }

  #append(line: object): void {
    if (this.state.readOnly) return;
    const bytes = new TextEncoder().encode(`\n${JSON.stringify(line)}`);
    writing(this.#path, () => Deno.writeFileSync(this.#path, bytes, { append: true }));
    this.#size += bytes.length;
  }

  #read(): Map<string, MadeFile> {
    const size = statOf(this.#path)?.size ?? 0;
    if (this.#entries && size === this.#size) return this.#entries;
    const entries = this.#entries = new Map<string, MadeFile>();
    const lines = readTextIfPresent(this.#path)?.split("\n").slice(1) ?? [];
    this.#size = size;
    for (const line of lines) {
      try {
        const entry = JSON.parse(line);
        if (entry.gone) entries.delete(entry.path);
        else if (typeof entry.path === "string") entries.set(entry.path, entry);
      } catch { /* A line that a kill or a full disk cut short. */ }
    }
    const isMostlyOutdated = lines.length > 1000 + 3 * entries.size;
    if (isMostlyOutdated && !this.state.nested && this.wasWrittenHere()) this.replace([...entries.values()]);
    return this.#entries;
  }
}
