import type { FileId, Files, FileVersion } from "../files/files.ts";
import type { NumberTable } from "../files/number_table.ts";
import type { Tables } from "./tables.ts";
import * as L from "./layout.ts";

/** The lists of files that a record keeps, each file with the content that it had. */
export enum Section {
  // The first five lie in the record, in this order.
  Outputs,
  Sources,
  /** Its `depends`, and what its command names. */
  OtherInputs,
  /** What it turned out to read, in the project or made by the build. */
  Found,
  /** What lay where it looked and was not read, and what it would have read had it been there. */
  Unread,
  // The others are lists of their own, since many records have the same.
  /** What it turned out to read elsewhere. */
  SystemFiles,
  /** The listings of the folders where it looked in vain. */
  Watched,
}

/** What all the records of a journal read from. */
export interface RecordSource {
  readonly tables: Tables;
  readonly files: Files;
  /** The file of each path in the tables. */
  readonly fileOf: readonly FileId[];
  /** For each shared list, the epoch in which all its files were found unchanged. */
  readonly unchangedLists: Map<number, number>;
}

/** What is on record of a step's last run. It reads the journal in place, so that getting one costs next to nothing. */
export class StepRecord {
  constructor(private readonly source: RecordSource, readonly offset: number) {}

  get key(): FileId {
    return this.source.fileOf[this.#field(L.KEY)];
  }

  get identity(): string {
    return this.source.tables.texts[this.#field(L.IDENTITY)];
  }

  /** The script at whose top level the step, or the whole that it is a part of, was registered; or empty. */
  get script(): string {
    return this.source.tables.texts[this.#field(L.SCRIPT)];
  }

  get milliseconds(): number {
    return this.#field(L.DURATION);
  }

  /** The step began and did not succeed. */
  get unfinished(): boolean {
    return this.#has(L.UNFINISHED);
  }

  /** The step succeeded, but an input may have changed while it ran. */
  get doubtful(): boolean {
    return this.#has(L.DOUBTFUL);
  }

  get installed(): boolean {
    return this.#has(L.INSTALLED);
  }

  /** A later build, which had no step for an output, read it as a source. */
  get adopted(): boolean {
    return this.#has(L.ADOPTED);
  }

  /** An output was there before the step ran, and is not rscons's. */
  get hasForeignOutput(): boolean {
    return this.#has(L.FOREIGN);
  }

  /** The step registered further steps, and only running it tells which. */
  get registeredSteps(): boolean {
    return this.#has(L.SPAWNS);
  }

  /** It made one file of a folder, and is registered only when the step that fills the folder runs. */
  get partOfFolder(): boolean {
    return this.#has(L.PART);
  }

  files(section: Section): FileId[] {
    return this.versions(section).map(({ file }) => file);
  }

  versions(section: Section): FileVersion[] {
    const start = this.#start(section), end = start + this.#count(section), versions: FileVersion[] = [];
    for (let at = start; at < end; at++) versions.push(this.#version(at));
    return versions;
  }

  /** The files that the step turned out to read, such as headers. */
  read(): FileId[] {
    return this.files(Section.Found).concat(this.files(Section.SystemFiles));
  }

  /** The inputs that the step did not declare. */
  discovered(): FileId[] {
    return this.read().concat(this.files(Section.Unread));
  }

  /**
   * Calls `visit` with each file of `Found` and `Unread`, but for those that have 1 in `except`. It makes no list, as
   * every build does this for every step.
   */
  forEachUndeclared(visit: (file: FileId) => void, except?: NumberTable): void {
    const { tables: { words }, fileOf } = this.source, end = L.entryEnd(words, this.offset);
    for (let at = this.#start(Section.Found); at < end; at++) {
      const file = fileOf[words[words[at] + 1]];
      if (except?.get(file) !== 1) visit(file);
    }
  }

  /** Whether a section holds just these files, in this order. */
  holds(section: Section, expected: readonly FileId[]): boolean {
    if (this.#count(section) !== expected.length) return false;
    const { tables: { words }, fileOf } = this.source, start = this.#start(section);
    for (let i = 0; i < expected.length; i++) if (fileOf[words[words[start + i] + 1]] !== expected[i]) return false;
    return true;
  }

  /** Whether the run ended well, with these outputs and inputs, and every file on record has the content that it had. */
  isUnchanged(outputs: readonly FileId[], sources: readonly FileId[], otherInputs: readonly FileId[]): boolean {
    const { tables: { words }, files, fileOf } = this.source, { offset } = this, lengths = offset + L.LENGTHS;
    if (words[offset + L.FLAGS] & (L.UNFINISHED | L.DOUBTFUL)) return false;
    if (words[lengths + Section.Outputs] !== outputs.length || words[lengths + Section.Sources] !== sources.length) {
      return false;
    }
    if (words[lengths + Section.OtherInputs] !== otherInputs.length) return false;
    let at = L.sectionStart(words, offset, Section.Outputs);
    for (let i = 0; i < outputs.length; i++) {
      const version = words[at++], isWritten = words[version + 2] !== 0;
      if (!isWritten || fileOf[words[version + 1]] !== outputs[i]) return false;
    }
    for (let i = 0; i < sources.length; i++) if (fileOf[words[words[at++] + 1]] !== sources[i]) return false;
    for (let i = 0; i < otherInputs.length; i++) if (fileOf[words[words[at++] + 1]] !== otherInputs[i]) return false;
    const end = L.entryEnd(words, offset);
    for (at -= outputs.length + sources.length + otherInputs.length; at < end; at++) {
      const version = words[at];
      if (!files.has(fileOf[words[version + 1]], words[version + 2], words[version + 3])) return false;
    }
    return this.firstChanged(Section.SystemFiles) === undefined;
  }

  /** The first file of a section that no longer has the content on record. */
  firstChanged(section: Section): FileVersion | undefined {
    const count = this.#count(section);
    if (count === 0) return undefined;
    const { tables: { words }, files, fileOf, unchangedLists } = this.source, start = this.#start(section);
    const isShared = section > Section.Unread;
    if (isShared && unchangedLists.get(start) === files.epoch) return undefined;
    for (let at = start; at < start + count; at++) {
      const version = words[at];
      if (!files.has(fileOf[words[version + 1]], words[version + 2], words[version + 3])) return this.#version(at);
    }
    if (isShared) unchangedLists.set(start, files.epoch);
  }

  #field(field: number): number {
    return this.source.tables.words[this.offset + field];
  }

  #has(flags: number): boolean {
    return (this.source.tables.words[this.offset + L.FLAGS] & flags) !== 0;
  }

  /** The offset of a shared list; 0 if it is empty. */
  #list(section: Section): number {
    return this.#field(section === Section.Watched ? L.WATCHED_LIST : L.SHARED_LIST);
  }

  #start(section: Section): number {
    if (section > Section.Unread) return this.#list(section) + 1;
    return L.sectionStart(this.source.tables.words, this.offset, section);
  }

  #count(section: Section): number {
    const { words } = this.source.tables;
    if (section <= Section.Unread) return words[this.offset + L.LENGTHS + section];
    const list = this.#list(section);
    return list && L.entryEnd(words, list) - list - 1;
  }

  #version(at: number): FileVersion {
    const { tables: { words }, fileOf } = this.source, version = words[at];
    return { file: fileOf[words[version + 1]], high: words[version + 2], low: words[version + 3] };
  }
}
