import { hashWords } from "../../system/fs/hash.ts";
import type { StatAhead } from "../../system/fs/stat_ahead.ts";
import { type FileId, type Files, type FileVersion, UNKNOWN_CONTENT } from "../files/files.ts";
import { NumberTable } from "../files/number_table.ts";
import { compact } from "./compaction.ts";
import { Journal } from "./journal.ts";
import { type RecordSource, Section, StepRecord } from "./step_record.ts";
import * as L from "./layout.ts";

/** What a finished step leaves on record; `StepRecord` says what each part means. */
export interface Outcome {
  identity: string;
  milliseconds: number;
  script: string;
  doubtful: boolean;
  installed: boolean;
  registeredSteps: boolean;
  partOfFolder: boolean;
  /** An output was there before the step ran, and is not rscons's. */
  hasForeignOutput: boolean;
  /** Each is recorded with the content last observed. */
  files: Record<
    "outputs" | "sources" | "otherInputs" | "found" | "unread" | "systemFiles" | "watched",
    readonly FileId[]
  >;
}

/** What earlier builds did: for each step, the command that ran and the content of all that it read and wrote. */
export class Records {
  /** The file of each path in the journal. */
  readonly #fileOf: FileId[] = [];
  readonly #source: RecordSource;
  /** The folders that were made for outputs. */
  readonly madeFolders: Set<FileId> = new Set();
  readonly #journal: Journal;
  readonly #pathOf = new NumberTable();
  readonly #latestVersion = new NumberTable();
  readonly #recordOf = new NumberTable();
  readonly #lists: number[] = [];
  readonly #listsByDigest = new Map<number, number>();
  /** For each tag. Steps that follow each other mostly have the same list. */
  readonly #lastList: number[] = [];
  readonly #textIndex = new Map<string, number>();
  /** How many files had been named when the journal was opened. */
  readonly #named: number;
  #indexed = 1;
  #superseded = 0;

  /** `ahead` has the stats of the paths in the journal's first frame. */
  constructor(path: string, private readonly files: Files, private readonly readOnly: boolean, ahead?: StatAhead) {
    this.#named = files.names.length;
    this.#journal = new Journal(path, readOnly);
    this.#source = { tables: this.#journal.tables, files, fileOf: this.#fileOf, unchangedLists: new Map() };
    this.#journal.tables.splitFirstPaths = (text) => this.#takeFirstPaths(text);
    try {
      this.sync();
      // Where the first frame proved damaged there are no paths, and later ones have other numbers.
      const count = this.#fileOf.length;
      if (ahead) {
        files.useStatsAhead(ahead, (file) => this.#pathOf.get(file) <= count ? this.#pathOf.get(file) - 1 : -1);
      }
    } catch (error) {
      this.#journal.close();
      throw error;
    }
  }

  of(key: FileId): StepRecord | undefined {
    const offset = this.#recordOf.get(key);
    return offset === 0 ? undefined : new StepRecord(this.#source, offset);
  }

  all(): StepRecord[] {
    return this.#offsets().map((offset) => new StepRecord(this.#source, offset));
  }

  /** Each output that no step has now, by `isMade`, with its record. It makes no object for the others. */
  outputsWithoutStep(isMade: (file: FileId) => boolean): { record: StepRecord; version: FileVersion }[] {
    const words = this.#words, fileOf = this.#fileOf;
    return this.#offsets().filter((offset) => {
      const start = L.sectionStart(words, offset, L.OUTPUTS), end = start + words[offset + L.LENGTHS + L.OUTPUTS];
      for (let at = start; at < end; at++) if (!isMade(fileOf[words[words[at] + 1]])) return true;
      return false;
    }).flatMap((offset) => {
      const record = new StepRecord(this.#source, offset);
      return record.versions(Section.Outputs).filter(({ file }) => !isMade(file)).map((version) => ({
        record,
        version,
      }));
    });
  }

  /** Takes in what a subsidiary build has recorded, and stores the stamps learnt since the last write. */
  sync(): void {
    this.#write(() => {});
  }

  save(key: FileId, outcome: Outcome): void {
    this.#write(() => {
      const versions = (section: keyof Outcome["files"]): number[] =>
        outcome.files[section].map((file) => this.#version(file));
      const flags = (outcome.doubtful ? L.DOUBTFUL : 0) | (outcome.installed ? L.INSTALLED : 0) |
        (outcome.registeredSteps ? L.SPAWNS : 0) | (outcome.partOfFolder ? L.PART : 0) |
        (outcome.hasForeignOutput ? L.FOREIGN : 0);
      const watched = this.#list(L.WATCHED, versions("watched")),
        shared = this.#list(L.SHARED, versions("systemFiles"));
      const path = this.#path(key), identity = this.#text(outcome.identity), script = this.#text(outcome.script);
      this.#record(
        [path, flags, identity, Math.round(outcome.milliseconds), watched, shared, script],
        [versions("outputs"), versions("sources"), versions("otherInputs"), versions("found"), versions("unread")],
      );
    });
  }

  /**
   * Marks a step as begun and not finished. What it wrote and read last time stays known, for cleaning and for
   * ordering. A failed run tells which outputs it has left, and how long it took.
   */
  begin(
    key: FileId,
    installed: boolean,
    outputs: readonly FileId[],
    { written = [], milliseconds = 0 }: { written?: readonly FileId[]; milliseconds?: number } = {},
  ): void {
    this.#write(() => {
      const old = this.#recordOf.get(key), { tables } = this.#journal;
      const oldSection = (section: number): number[] => {
        const start = L.sectionStart(tables.words, old, section);
        return old ? [...tables.words.subarray(start, start + tables.words[old + L.LENGTHS + section])] : [];
      };
      const versions = new Map(
        oldSection(L.OUTPUTS).map((version) => [this.#fileOf[tables.words[version + 1]], version]),
      );
      for (const file of written) versions.set(file, this.#version(file));
      for (const file of outputs.filter((file) => !versions.has(file))) {
        versions.set(file, L.addEntry(tables, L.VERSION, [this.#path(file), 0, UNKNOWN_CONTENT]));
      }
      const flags = L.UNFINISHED | (installed ? L.INSTALLED : 0);
      const duration = Math.max(old && tables.words[old + L.DURATION], Math.round(milliseconds));
      const fields = [this.#path(key), flags, this.#text(""), duration, 0, 0];
      fields.push(old ? tables.words[old + L.SCRIPT] : this.#text(""));
      this.#record(fields, [[...versions.values()], [], [], oldSection(L.FOUND), []]);
    });
  }

  setAdopted(record: StepRecord, adopted: boolean): void {
    this.#amend(record, L.FLAGS, (flags) => adopted ? flags | L.ADOPTED : flags & ~L.ADOPTED);
  }

  setWatched(record: StepRecord, listings: readonly FileId[]): void {
    this.#amend(record, L.WATCHED_LIST, () => this.#list(L.WATCHED, listings.map((file) => this.#version(file))));
  }

  forget(keys: readonly FileId[]): void {
    this.#write(() => keys.forEach((key) => L.addEntry(this.#journal.tables, L.FORGET, [this.#path(key)])));
  }

  noteFolders(folders: readonly FileId[]): void {
    this.#write(() =>
      folders.forEach((folder) => L.addEntry(this.#journal.tables, L.MADE_FOLDER, [this.#path(folder)]))
    );
  }

  /** With `mayCompact`, a journal that has grown slow to read is first written anew. */
  close(mayCompact: boolean): void {
    const { tables, frames } = this.#journal;
    const scattered = frames > 64 + tables.paths.length / 64, stale = this.#superseded > 4096 + tables.length / 4;
    try {
      if (this.readOnly || !mayCompact || !(scattered || stale)) return;
      this.sync();
      this.#journal.replace(compact(tables, {
        records: this.#offsets(),
        firstPaths: this.#pathOf.values.subarray(0, this.#named).filter(Boolean).map((path) => path - 1),
        folders: [...this.madeFolders].map((folder) => this.#path(folder)),
        stamped: (path) => {
          const file = this.#fileOf[path], stamp = this.files.stamp(file);
          return stamp && [this.files.high(file), this.files.low(file), ...stamp];
        },
      }));
    } catch {
      // The journal is whole as it stands; a full disk only leaves it longer than it need be.
    } finally {
      this.#journal.close();
    }
  }

  get #words(): Int32Array {
    return this.#journal.tables.words;
  }

  #offsets(): number[] {
    const offsets: number[] = [], { values } = this.#recordOf;
    for (let file = 0, end = Math.min(values.length, this.files.names.length); file < end; file++) {
      if (values[file] !== 0) offsets.push(values[file]);
    }
    return offsets;
  }

  #amend({ key, offset }: StepRecord, field: number, change: (old: number) => number): void {
    this.#write(() => {
      // The record may have been replaced meanwhile, by a subsidiary build too.
      if (this.#recordOf.get(key) !== offset) return;
      const body = this.#words.slice(offset + 1, L.entryEnd(this.#words, offset));
      body[field - 1] = change(body[field - 1]);
      L.addEntry(this.#journal.tables, L.RECORD, body);
    });
  }

  #write(add: () => void): void {
    this.#journal.update(() => {
      this.#index();
      add();
      for (const file of this.files.newlySettled.splice(0)) {
        const stamp = this.files.stamp(file);
        if (stamp) L.addEntry(this.#journal.tables, L.STAMP, [this.#version(file), ...stamp]);
      }
      this.#index();
    });
  }

  /** A compacted journal has its paths in the order of their ids, so most need neither a new string nor a look-up. */
  #takeFirstPaths(text: string): string[] {
    const { files } = this, fileOf = this.#fileOf, { names } = files, paths: string[] = [];
    for (let at = 0, file = -1; at <= text.length; at += names[file].length + 1) {
      const guess = file + 1 < names.length ? names[file + 1] : undefined;
      let end = text.indexOf("\0", at);
      if (end < 0) end = text.length;
      file = guess?.length === end - at && text.startsWith(guess, at) ? file + 1 : files.id(text.slice(at, end));
      fileOf.push(file);
      this.#pathOf.set(file, paths.push(names[file]));
    }
    return paths;
  }

  /** Brings the look-up tables up to the end of the journal. */
  #index(): void {
    const { paths, words, length } = this.#journal.tables, { files } = this, fileOf = this.#fileOf;
    for (let i = fileOf.length; i < paths.length; i++) this.#pathOf.set(fileOf[i] = files.id(paths[i]), i + 1);
    for (let at = this.#indexed; at < length; at += words[at] >>> 3) {
      const tag = words[at] & 7, first = words[at + 1];
      if (tag === L.VERSION) {
        this.#latestVersion.set(fileOf[first], at);
      } else if (tag === L.STAMP) {
        files.recall(fileOf[words[first + 1]], words[first + 2], words[first + 3], words[at + 2], words[at + 3]);
      } else if (tag === L.RECORD || tag === L.FORGET) {
        this.#superseded += words[this.#recordOf.get(fileOf[first])] >>> 3;
        this.#recordOf.set(fileOf[first], tag === L.RECORD ? at : 0);
      } else if (tag === L.MADE_FOLDER) {
        this.madeFolders.add(fileOf[first]);
      } else {
        this.#lists.push(at);
      }
    }
    this.#indexed = length;
  }

  #record(fields: number[], sections: number[][]): void {
    L.addEntry(this.#journal.tables, L.RECORD, fields.concat(sections.map((section) => section.length), ...sections));
  }

  #path(file: FileId): number {
    const known = this.#pathOf.get(file);
    if (known) return known - 1;
    this.#fileOf.push(file);
    return this.#pathOf.set(file, this.#journal.tables.paths.push(this.files.names[file])) - 1;
  }

  #version(file: FileId): number {
    const latest = this.#latestVersion.get(file), high = this.files.high(file), low = this.files.low(file);
    if (latest && this.#words[latest + 2] === high && this.#words[latest + 3] === low) return latest;
    return this.#latestVersion.set(file, L.addEntry(this.#journal.tables, L.VERSION, [this.#path(file), high, low]));
  }

  #text(text: string): number {
    const { texts } = this.#journal.tables, index = this.#textIndex;
    if (index.size === 0) texts.forEach((known, i) => index.set(known, i));
    if (!index.has(text)) index.set(text, texts.push(text) - 1);
    return index.get(text)!;
  }

  /** The list with these items, written only if the journal has none like it. */
  #list(tag: number, items: number[]): number {
    if (items.length === 0) return 0;
    const words = this.#words, last = this.#lastList[tag];
    const isAt = (at: number): boolean =>
      words[at] === (items.length + 1 << 3 | tag) && items.every((item, i) => words[at + 1 + i] === item);
    if (last && isAt(last)) return last;
    for (const at of this.#lists.splice(0)) {
      this.#listsByDigest.set(hashWords(this.#words, at, L.entryEnd(this.#words, at)).high, at);
    }
    const entry = Int32Array.from([items.length + 1 << 3 | tag].concat(items));
    const known = this.#listsByDigest.get(hashWords(entry).high);
    return this.#lastList[tag] = known && isAt(known) ? known : L.addEntry(this.#journal.tables, tag, items);
  }
}
