import { digest, hashWords } from "../system/hash.ts";
import type { StatAhead } from "../system/stat_ahead.ts";
import { compact } from "./compaction.ts";
import { type FileId, type Files, UNKNOWN } from "./files.ts";
import { Journal } from "./journal.ts";
import * as L from "./layout.ts";
import { PerFile } from "./per_file.ts";

/** A record's offset in the journal's words; 0 for none. */
export type RecordAt = number;

/** What a finished step leaves on record. Files are recorded with the content last observed. */
export interface Outcome {
  flags: number;
  identity: string;
  duration: number;
  script: string;
  outputs: readonly FileId[];
  sources: readonly FileId[];
  otherInputs: readonly FileId[];
  found: readonly FileId[];
  systemHeaders: readonly FileId[];
  unread: readonly FileId[];
  watched: readonly FileId[];
}

/** What earlier builds did: for each step, the command that ran and the content of all that it read and wrote. */
export class Records {
  /** The file of each path in the journal. */
  readonly fileOf: FileId[] = [];
  readonly madeFolders: Set<FileId> = new Set();
  readonly #journal: Journal;
  readonly #pathOf = new PerFile();
  readonly #latestVersion = new PerFile();
  readonly #recordOf = new PerFile();
  readonly #lists: number[] = [];
  readonly #listsByDigest = new Map<number, number>();
  readonly #textIndex = new Map<string, number>();
  /** How many files had been named when the journal was opened. */
  readonly #named: number;
  #indexed = 1;
  #superseded = 0;

  constructor(path: string, private readonly files: Files, private readonly readOnly: boolean, ahead?: StatAhead) {
    this.#named = files.names.length;
    this.#journal = new Journal(path, readOnly);
    this.#journal.tables.splitFirstPaths = (text) => this.#takeFirstPaths(text);
    this.#journal.tables.onFirstPaths = ahead && ((bytes) => ahead.begin(bytes));
    try {
      this.sync();
      // Where the first frame proved damaged there are no paths, and later ones are not the worker's.
      const count = this.fileOf.length;
      if (ahead) {
        files.useStatsAhead(ahead, (file) => this.#pathOf.get(file) <= count ? this.#pathOf.get(file) - 1 : -1);
      }
    } catch (error) {
      this.#journal.close();
      throw error;
    }
  }

  get words(): Int32Array {
    return this.#journal.tables.words;
  }

  of(key: FileId): RecordAt {
    return this.#recordOf.get(key);
  }

  all(): RecordAt[] {
    const records: RecordAt[] = [], { values } = this.#recordOf;
    for (let file = 0, end = Math.min(values.length, this.files.names.length); file < end; file++) {
      if (values[file] !== 0) records.push(values[file]);
    }
    return records;
  }

  keyOf(record: RecordAt): FileId {
    return this.fileOf[this.words[record + L.KEY]];
  }

  flags(record: RecordAt): number {
    return this.words[record + L.FLAGS];
  }

  duration(record: RecordAt): number {
    return this.words[record + L.DURATION];
  }

  identity(record: RecordAt): string {
    return this.#journal.tables.texts[this.words[record + L.IDENTITY]];
  }

  script(record: RecordAt): string {
    return this.#journal.tables.texts[this.words[record + L.SCRIPT]];
  }

  section(record: RecordAt, section: number): Int32Array {
    const start = L.sectionStart(this.words, record, section);
    return this.words.subarray(start, start + this.words[record + L.LENGTHS + section]);
  }

  /** The items of the list that a field of a record refers to. */
  list(record: RecordAt, field: number): Int32Array {
    const list = this.words[record + field];
    return this.words.subarray(list + 1, list && L.entryEnd(this.words, list));
  }

  fileOfVersion(version: number): FileId {
    return this.fileOf[this.words[version + 1]];
  }

  filesIn(record: RecordAt, section: number): FileId[] {
    return Array.from(this.section(record, section), (version) => this.fileOfVersion(version));
  }

  filesInList(record: RecordAt, field: number): FileId[] {
    return Array.from(this.list(record, field), (version) => this.fileOfVersion(version));
  }

  /** The inputs that a step did not declare. */
  discovered(record: RecordAt): FileId[] {
    return this.read(record).concat(this.filesIn(record, L.UNREAD));
  }

  /** The files that a step turned out to read, such as headers. */
  read(record: RecordAt): FileId[] {
    return this.filesIn(record, L.FOUND).concat(this.filesInList(record, L.SHARED_LIST));
  }

  isCurrent(version: number): boolean {
    const { words } = this;
    return this.files.has(this.fileOf[words[version + 1]], words[version + 2], words[version + 3]);
  }

  wasAbsent(version: number): boolean {
    return this.words[version + 2] === 0 && this.words[version + 3] === 0;
  }

  /** Takes in what a subsidiary build has recorded, and stores the stamps learnt since the last write. */
  sync(): void {
    this.#write(() => {});
  }

  save(key: FileId, outcome: Outcome): void {
    this.#write(() => {
      const versions = (files: readonly FileId[]) => files.map((file) => this.#version(file));
      const { flags, identity, duration, outputs, sources, otherInputs, found, unread, script } = outcome;
      const watched = this.#list(L.WATCHED, versions(outcome.watched));
      const shared = this.#list(L.SHARED, versions(outcome.systemHeaders));
      this.#record(
        [this.#path(key), flags, this.#text(identity), Math.round(duration), watched, shared, this.#text(script)],
        [outputs, sources, otherInputs, found, unread].map(versions),
      );
    });
  }

  /** Marks a step as begun. What it wrote and read last time stays known, for cleaning and for ordering. */
  begin(key: FileId, flags: number, outputs: readonly FileId[], written: readonly FileId[] = []): void {
    this.#write(() => {
      const old = this.of(key), { tables } = this.#journal;
      const versions = new Map<FileId, number>();
      if (old) {
        for (const version of this.section(old, L.OUTPUTS)) versions.set(this.fileOfVersion(version), version);
      }
      for (const file of written) versions.set(file, this.#version(file));
      for (const file of outputs) {
        if (!versions.has(file)) versions.set(file, L.addEntry(tables, L.VERSION, [this.#path(file), 0, UNKNOWN]));
      }
      const fields = [this.#path(key), flags | L.UNFINISHED, this.#text(""), old && this.duration(old), 0, 0];
      fields.push(old ? this.words[old + L.SCRIPT] : this.#text(""));
      this.#record(fields, [[...versions.values()], [], [], old ? [...this.section(old, L.FOUND)] : [], []]);
    });
  }

  setFlags(key: FileId, flags: number): void {
    this.#amend(key, L.FLAGS, () => flags);
  }

  setWatched(key: FileId, listings: readonly FileId[]): void {
    this.#amend(key, L.WATCHED_LIST, () => this.#list(L.WATCHED, listings.map((file) => this.#version(file))));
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
      const records = this.all();
      this.#journal.replace(compact(tables, {
        records,
        firstPaths: this.#pathOf.values.subarray(0, this.#named).filter(Boolean).map((path) => path - 1),
        folders: [...this.madeFolders].map((folder) => this.#path(folder)),
        stamped: (path) => {
          const file = this.fileOf[path], stamp = this.files.stamp(file);
          return stamp && [this.files.high(file), this.files.low(file), ...stamp];
        },
      }));
    } catch {
      // The journal is whole as it stands; a full disk only leaves it longer than it need be.
    } finally {
      this.#journal.close();
    }
  }

  #amend(key: FileId, field: number, value: () => number): void {
    const record = this.of(key);
    this.#write(() => {
      // A subsidiary build may have replaced the record meanwhile.
      if (this.of(key) !== record) return;
      const body = this.words.slice(record + 1, L.entryEnd(this.words, record));
      body[field - 1] = value();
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
    const { files, fileOf } = this, { names } = files, paths: string[] = [];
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
    const { paths, words, length } = this.#journal.tables, { fileOf, files } = this;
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
    this.fileOf.push(file);
    return this.#pathOf.set(file, this.#journal.tables.paths.push(this.files.names[file])) - 1;
  }

  #version(file: FileId): number {
    const latest = this.#latestVersion.get(file), high = this.files.high(file), low = this.files.low(file);
    if (latest && this.words[latest + 2] === high && this.words[latest + 3] === low) return latest;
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
    for (const at of this.#lists.splice(0)) {
      hashWords(this.words, at, L.entryEnd(this.words, at));
      this.#listsByDigest.set(digest[0], at);
    }
    const entry = Int32Array.from([items.length + 1 << 3 | tag].concat(items));
    hashWords(entry);
    const known = this.#listsByDigest.get(digest[0]);
    if (known && entry.every((word, i) => this.words[known + i] === word)) return known;
    return L.addEntry(this.#journal.tables, tag, items);
  }
}
