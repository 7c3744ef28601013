import type { Disk } from "../../system/fs/disk.ts";
import { type Digest, hashText, hex } from "../../system/fs/hash.ts";
import { absolutePath, childOf, isOutside, projectPath } from "../../system/fs/paths.ts";
import { FileKind } from "../../system/fs/stat.ts";
import type { StatAhead } from "../../system/fs/stat_ahead.ts";
import { which } from "../../system/process/which.ts";
import { CaseSpellings } from "./case_spellings.ts";
import type { FileClock } from "./file_clock.ts";
import { NameTable } from "./name_table.ts";

/** A file, or a name that stands for one. */
export type FileId = number;

/** One content of one file, by its hash. */
export interface FileVersion extends Digest {
  readonly file: FileId;
}

export function wasAbsent({ high, low }: FileVersion): boolean {
  return high === 0 && low === NOTHING;
}

/** The folder of the build directory that holds rscons's state. It is no part of any folder's content. */
export const STATE_FOLDER = ".rscons";

// Prefixes of names that are not paths.
export const PHONY = "\x01";
/** A symbolic link itself, not what it points to. */
export const LINK_ITSELF = "\x02";
/** The names in a folder. */
export const LISTING = "\x03";
/** The key of a record that no file is named after. */
export const PRIVATE = "\x04";

/** Ends the private name that stands for whichever program PATH leads to. */
export const ON_PATH = " on PATH";

/** A folder's path with a closing slash, which no tidy path has, stands for the folder's existence alone. */
const isForExistence = (name: string): boolean => name.endsWith("/");

// Hashes with a high word of 0 mean something other than content.
const NOTHING = 0, OPAQUE = 1;
/** What stands on record for an output while its step runs. */
export const UNKNOWN_CONTENT = 2;

// The words kept for each file, in one typed array: an object a file makes a large no-op much slower. SEEN is the epoch
// of the last look, SINCE the `clock` at which the file was first seen as it is now, and KIND is `epoch << 3 | kind`.
const SEEN = 0, HIGH = 1, LOW = 2, STAMP_HIGH = 3, STAMP_LOW = 4, FLAGS = 5, SINCE = 6, KIND = 7, STRIDE = 8;
/** The stamp vouches for the hash. */
const SETTLED = 1;
/** This run has seen the file in two states. */
const CHANGED = 2;
/** As a folder, only its existence counts. */
const SHALLOW = 4;

/** Numbers every file of a run, and knows its present content at the cost of one stat. */
export class Files {
  readonly names: string[] = [];
  /** Files whose stamp is worth storing. */
  readonly newlySettled: FileId[] = [];
  /** What was seen in an earlier epoch is looked at again. */
  epoch = 1;
  /** Counts observed changes, to order them against the start of a job. */
  clock = 0;
  readonly #ids = new NameTable();
  /** Outside the project a path may be relative or absolute; the spelling met first stands for both. */
  readonly #outside = new Map<string, FileId>();
  /** For a file whose stamp has changed and whose content has not, the `clock` since which it has had that content. */
  readonly #sameContentSince = new Map<FileId, number>();
  readonly #entries = new Map<FileId, Set<string>>();
  readonly #unsettled: { file: FileId; at: number }[] = [];
  #ahead?: { stats: StatAhead; indexOf(file: FileId): number; epoch: number };
  readonly #spellings: CaseSpellings | undefined;
  #nextUnsettled = 0;
  // Fresh memory is slow to touch, so this starts small and grows in few steps.
  #data = new Int32Array(512 * STRIDE);

  /** `ignored` is a folder that is no part of any folder's content. */
  constructor(
    readonly disk: Disk,
    private readonly fileClock: FileClock,
    readonly root: string,
    private readonly ignored: string,
  ) {
    this.#spellings = CaseSpellings.of(disk, root, ignored);
  }

  /** The id of a name that is already in its one spelling. */
  id(name: string): FileId {
    const id = (this.#spellings && this.known(name)) ?? this.#ids.add(name);
    if (id === this.names.length) {
      if (this.#spellings && name[0] > PRIVATE) this.#spellings.noteNumbered(name);
      this.names.push(name);
      if (id * STRIDE === this.#data.length) {
        const data = new Int32Array(this.#data.length * (id < 32768 ? 8 : 2));
        data.set(this.#data);
        this.#data = data;
      }
    }
    return id;
  }

  /** The id of a path in any spelling. */
  path(path: string): FileId {
    const { root } = this, spellings = this.#spellings;
    let name = projectPath(path, root);
    if (spellings) name = spellings.spelled(projectPath(spellings.spelled(name), root));
    if (!isOutside(name)) return this.#respelled(name);
    const absolute = absolutePath(name, root);
    if (!this.#outside.has(absolute)) this.#outside.set(absolute, this.#respelled(name));
    return this.#outside.get(absolute)!;
  }

  known(name: string): FileId | undefined {
    const id = this.#ids.get(name);
    if (id !== undefined || !this.#spellings) return id;
    const other = this.#spellings.numberedAs(name);
    return other === undefined ? undefined : this.#ids.get(other);
  }

  /** This run's spelling of a file replaces that of an earlier one. */
  #respelled(name: string): FileId {
    const id = this.id(name);
    if (this.#spellings) this.names[id] = name;
    return id;
  }

  /** The name as the user knows it. */
  label(file: FileId): string {
    const name = this.names[file];
    return name[0] <= PRIVATE ? name.slice(1) : name;
  }

  isPath(file: FileId): boolean {
    return this.names[file][0] > PRIVATE;
  }

  /** Something unknown may have changed any file. */
  distrustAll(): void {
    this.epoch++;
  }

  /** Settles once the stats that other threads take are there. */
  get statsAhead(): Promise<unknown> | undefined {
    return this.#ahead?.epoch === this.epoch ? this.#ahead.stats.done : undefined;
  }

  /** For the rest of this epoch, a file's first stat may be one that another thread has taken. */
  useStatsAhead(stats: StatAhead, indexOf: (file: FileId) => number): void {
    this.#ahead = { stats, indexOf, epoch: this.epoch };
  }

  /** From now on a folder counts by its existence, and not by what it holds. */
  markShallow(file: FileId): void {
    this.#data[file * STRIDE + FLAGS] |= SHALLOW;
    this.#data[file * STRIDE + SEEN] = 0;
  }

  wasObserved(file: FileId): boolean {
    return this.#data[file * STRIDE + SINCE] !== 0;
  }

  /** What kind of thing is there, without reading it. */
  kind(file: FileId): FileKind {
    const at = file * STRIDE + KIND;
    if (this.#data[at] >> 3 === this.epoch) return this.#data[at] & 7;
    if (this.#isConfirmedAhead(file)) return FileKind.File;
    this.#data[at] = this.epoch << 3 | this.disk.kind(this.names[file]);
    return this.#data[at] & 7;
  }

  observe(file: FileId): void {
    if (this.#data[file * STRIDE + SEEN] !== this.epoch) this.#look(file);
  }

  /** Whether the file has this content now. */
  has(file: FileId, high: number, low: number): boolean {
    const at = file * STRIDE;
    if (this.#data[at + SEEN] !== this.epoch) this.#look(file);
    return this.#data[at + HIGH] === high && this.#data[at + LOW] === low;
  }

  isCurrent({ file, high, low }: FileVersion): boolean {
    return this.has(file, high, low);
  }

  isAbsent(file: FileId): boolean {
    return this.has(file, 0, NOTHING);
  }

  high(file: FileId): number {
    return this.#data[file * STRIDE + HIGH];
  }

  low(file: FileId): number {
    return this.#data[file * STRIDE + LOW];
  }

  hex(file: FileId): string {
    this.observe(file);
    return hex(this.high(file), this.low(file));
  }

  /** The stamp that vouches for the hash, if there is one. */
  stamp(file: FileId): [number, number] | undefined {
    const at = file * STRIDE;
    return this.#data[at + FLAGS] & SETTLED ? [this.#data[at + STAMP_HIGH], this.#data[at + STAMP_LOW]] : undefined;
  }

  /** Takes what an earlier run knew, unless this one has looked for itself. */
  recall(file: FileId, high: number, low: number, stampHigh: number, stampLow: number): void {
    const data = this.#data, at = file * STRIDE;
    if (data[at + SINCE] !== 0) return;
    data[at + HIGH] = high, data[at + LOW] = low;
    data[at + STAMP_HIGH] = stampHigh, data[at + STAMP_LOW] = stampLow;
    data[at + FLAGS] |= SETTLED;
  }

  /** Gives a phony target the content that its dependents compare. */
  setContent(file: FileId, text: string): void {
    this.#setHash(file, FileKind.File, hashText(text));
  }

  /** Looks at the file again, and reads it unless its stamp vouches for the known hash. */
  refresh(file: FileId): void {
    const name = this.names[file], data = this.#data, at = file * STRIDE;
    const listing = name[0] === LISTING;
    if (name[0] <= PRIVATE && !listing) return this.#refreshSpecial(file, name);
    const stat = this.disk.stat(listing ? name.slice(1) : name), kind = stat?.kind ?? FileKind.Absent;
    if (!stat || kind !== (listing ? FileKind.Folder : FileKind.File)) {
      if (listing) this.#entries.delete(file);
      if (kind === FileKind.Folder && !(data[at + FLAGS] & SHALLOW) && !isForExistence(name)) {
        return this.#refreshFolder(file, name);
      }
      return this.#update(file, kind, 0, kind === FileKind.Absent ? NOTHING : OPAQUE, 0, 0, false);
    }
    const { stampHigh, stampLow } = stat;
    if (data[at + FLAGS] & SETTLED && data[at + STAMP_HIGH] === stampHigh && data[at + STAMP_LOW] === stampLow) {
      return this.#confirm(file, kind);
    }
    const { settledAt } = this.fileClock.local(stat), settled = Date.now() > settledAt;
    let hash: Digest;
    try {
      hash = listing ? this.#list(file) : this.disk.hash(name, stat.mode & 0o100);
    } catch {
      // A program may be executable and not readable; its stamp then stands for its content.
      return this.#update(file, kind, stampHigh | 1, stampLow, stampHigh, stampLow, false);
    }
    this.#update(file, kind, hash.high | 1, hash.low, stampHigh, stampLow, settled);
    if (settled) this.newlySettled.push(file);
    else this.#unsettled.push({ file, at: settledAt });
  }

  /** The names, in lower case, that a listing's hash stands for. */
  entries(listing: FileId): ReadonlySet<string> | undefined {
    this.observe(listing);
    if (!this.#entries.has(listing) && this.kind(listing) === FileKind.Folder) {
      this.#data[listing * STRIDE + FLAGS] &= ~SETTLED;
      this.refresh(listing);
    }
    return this.#entries.get(listing);
  }

  /** Reads again the files that were too fresh to trust, so that the next run need not. */
  settle(): void {
    const now = Date.now(), queue = this.#unsettled;
    while (this.#nextUnsettled < queue.length && queue[this.#nextUnsettled].at < now) {
      const { file } = queue[this.#nextUnsettled++];
      if (!(this.#data[file * STRIDE + FLAGS] & SETTLED)) this.refresh(file);
    }
  }

  /** Whether the file was last seen just as it was at this `clock`. */
  untouchedSince(file: FileId, clock: number): boolean {
    return this.#data[file * STRIDE + SINCE] <= clock;
  }

  /** Whether the file has had one content since this `clock`, at every look, whatever its stamp. */
  sameContentSince(file: FileId, clock: number): boolean {
    return (this.#sameContentSince.get(file) ?? this.#data[file * STRIDE + SINCE]) <= clock;
  }

  /** Whether this run has seen the file in two states, or knows that it had another. */
  hasChanged(file: FileId): boolean {
    return (this.#data[file * STRIDE + FLAGS] & CHANGED) !== 0;
  }

  markChanged(file: FileId): void {
    this.#data[file * STRIDE + FLAGS] |= CHANGED;
  }

  #isConfirmedAhead(file: FileId): boolean {
    const ahead = this.#ahead, data = this.#data, at = file * STRIDE;
    if (ahead?.epoch !== this.epoch || !(data[at + FLAGS] & SETTLED)) return false;
    const index = ahead.indexOf(file);
    return index >= 0 && ahead.stats.confirms(index, FileKind.File, data[at + STAMP_HIGH], data[at + STAMP_LOW]);
  }

  #look(file: FileId): void {
    if (!this.#isConfirmedAhead(file)) return this.refresh(file);
    this.#confirm(file, FileKind.File);
  }

  /** The file is as its stamp says. */
  #confirm(file: FileId, kind: FileKind): void {
    const data = this.#data, at = file * STRIDE;
    data[at + SEEN] = this.epoch;
    data[at + KIND] = this.epoch << 3 | kind;
    if (data[at + SINCE] === 0) data[at + SINCE] = ++this.clock;
  }

  #list(listing: FileId): Digest {
    const names = this.disk.list(this.label(listing)).map((entry) => entry.name);
    this.#entries.set(listing, new Set(names.map((name) => name.toLowerCase())));
    return hashText(names.join("/"));
  }

  #refreshProgram(file: FileId, program: string): void {
    const path = which(program);
    if (path === undefined) return this.#update(file, FileKind.Absent, 0, NOTHING, 0, 0, false);
    const found = this.path(path);
    this.refresh(found);
    this.setContent(file, this.hex(found));
  }

  #refreshSpecial(file: FileId, name: string): void {
    if (name[0] === PRIVATE && name.endsWith(ON_PATH)) {
      return this.#refreshProgram(file, name.slice(1, -ON_PATH.length));
    }
    if (name[0] !== LINK_ITSELF) this.#data[file * STRIDE + SEEN] = this.epoch;
    else if (this.disk.kind(name.slice(1), false) === FileKind.Link) {
      this.setContent(file, this.disk.readLink(name.slice(1)));
    } else this.#update(file, FileKind.Absent, 0, NOTHING, 0, 0, false);
  }

  #refreshFolder(file: FileId, name: string): void {
    let listing = "";
    for (const entry of this.disk.list(name)) {
      const path = childOf(name, entry.name);
      if (entry.name === ".git" || entry.name === STATE_FOLDER || path === this.ignored) continue;
      const leadsToFolder = entry.isSymlink && this.disk.kind(path) !== FileKind.File;
      const child = this.id(leadsToFolder ? LINK_ITSELF + path : path);
      this.refresh(child);
      listing += `${entry.name}/${this.hex(child)}/`;
    }
    this.#setHash(file, FileKind.Folder, hashText(listing));
  }

  /** For content that no stamp vouches for. */
  #setHash(file: FileId, kind: FileKind, { high, low }: Digest): void {
    this.#update(file, kind, high | 1, low, 0, 0, false);
  }

  #update(
    file: FileId,
    kind: FileKind,
    high: number,
    low: number,
    stampHigh: number,
    stampLow: number,
    settled: boolean,
  ): void {
    const data = this.#data, at = file * STRIDE;
    const sameContent = data[at + HIGH] === high && data[at + LOW] === low;
    if (data[at + SINCE] === 0) data[at + SINCE] = ++this.clock;
    else if (!sameContent || data[at + STAMP_HIGH] !== stampHigh || data[at + STAMP_LOW] !== stampLow) {
      if (!sameContent) this.#sameContentSince.delete(file);
      else if (!this.#sameContentSince.has(file)) this.#sameContentSince.set(file, data[at + SINCE]);
      data[at + SINCE] = ++this.clock;
      data[at + FLAGS] |= CHANGED;
    }
    data[at + SEEN] = this.epoch;
    data[at + KIND] = this.epoch << 3 | kind;
    data[at + HIGH] = high, data[at + LOW] = low;
    data[at + STAMP_HIGH] = stampHigh, data[at + STAMP_LOW] = stampLow;
    data[at + FLAGS] = data[at + FLAGS] & ~SETTLED | (settled ? SETTLED : 0);
  }
}
