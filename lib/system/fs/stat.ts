import { observer, unobserved } from "../observer.ts";
import { platform } from "../platform.ts";
import { avalanche, hex } from "./hash.ts";
import { AT_FDCWD, AT_SYMLINK_NOFOLLOW, cPath, type Libc, libc, STATX_BASIC_STATS } from "./libc.ts";

export enum FileKind {
  Absent,
  File,
  Folder,
  Link,
  /** A pipe, a socket or a device. */
  Special,
}

/** A file's time may lag the clock by one kernel tick, which is at most 10 ms, and on Windows 16 ms. */
export const CLOCK_SLACK_MS: number = platform.windows ? 19 : 12;

/** What a file's own times tell of its last change, in milliseconds. */
export interface ChangeTimes {
  /** The file was last changed between these two times. */
  readonly changedAfter: number;
  readonly changedBefore: number;
  /** After this time, any further change gives another stamp. */
  readonly settledAt: number;
}

/** What one look at a file found. Its times are by the clock of its file system. */
export interface Stat extends ChangeTimes {
  readonly kind: FileKind;
  readonly size: number;
  readonly mode: number;
  /** The stamp: a digest of size, inode, modification time and change time. */
  readonly stampHigh: number;
  readonly stampLow: number;
  readonly device: number;
  readonly modifiedAt: number;
  readonly owner: number | null;
  readonly links: number;
  /** Equal for two names of one file; undefined where the system does not tell. */
  readonly identity: string | undefined;
}

/** One word of a stamp. */
export function stampWord(first: number, second: number, third: number): number {
  return avalanche(avalanche(avalanche(first) ^ second) ^ third);
}

/** The fields that the system gives. The others are worked out only when asked for, as most stats need none of them. */
class RawStat implements Stat {
  constructor(
    readonly kind: FileKind,
    readonly size: number,
    readonly mode: number,
    readonly owner: number | null,
    readonly links: number,
    readonly device: number,
    private readonly inode: number,
    private readonly modifiedSecond: number,
    private readonly modifiedNanos: number,
    private readonly changedSecond: number,
    /** 0 if only the second is known. */
    private readonly changedNanos: number,
    readonly stampHigh: number,
    readonly stampLow: number,
  ) {}

  get identity(): string | undefined {
    return this.inode ? `${this.device}:${this.inode}` : undefined;
  }

  get modifiedAt(): number {
    return this.modifiedSecond * 1000 + this.modifiedNanos / 1e6;
  }

  /** Where only the second of the change is known, a modification time within that second tells more. */
  get #exactChange(): number | undefined {
    if (this.changedNanos !== 0) return this.changedSecond * 1000 + this.changedNanos / 1e6;
    return this.modifiedSecond === this.changedSecond && this.modifiedNanos > 0 ? this.modifiedAt : undefined;
  }

  get changedAfter(): number {
    return this.#exactChange ?? this.changedSecond * 1000;
  }

  get changedBefore(): number {
    return (this.#exactChange ?? (this.changedSecond + 1) * 1000) + CLOCK_SLACK_MS - 1;
  }

  get settledAt(): number {
    return this.changedNanos !== 0 ? this.changedBefore : (this.changedSecond + 2) * 1000;
  }
}

function statPortably(path: string, followLinks: boolean): Stat | undefined {
  let info: Deno.FileInfo;
  try {
    info = unobserved(() => followLinks ? Deno.statSync(path) : Deno.lstatSync(path));
  } catch {
    return undefined;
  }
  const modified = info.mtime?.getTime() ?? 0, inode = info.ino ?? 0;
  // FAT keeps no change time. Deno gives whole seconds of it, except on Windows.
  const known = info.ctime?.getTime() || 0, changed = known > 0 ? known : modified;
  return new RawStat(
    info.isFile
      ? FileKind.File
      : info.isDirectory
      ? FileKind.Folder
      : info.isSymlink
      ? FileKind.Link
      : FileKind.Special,
    info.size,
    (info.mode ?? 0o644) & 0o7777,
    info.uid,
    info.nlink ?? 1,
    info.dev,
    inode,
    Math.floor(modified / 1000),
    modified % 1000 * 1e6,
    Math.floor(changed / 1000),
    platform.windows && known > 0 ? changed % 1000 * 1e6 : 0,
    stampWord(changed % 1000, modified / 1000, inode),
    stampWord(changed / 1000, info.size, modified % 1000),
  );
}

// The offsets, in words, of the fields of `struct statx`, which is the same on every architecture.
const LINKS = 4, OWNER = 5, MODE = 7, INODE = 8, SIZE = 10, MAJOR = 34, MINOR = 35;
const CHANGED_SECOND = 24, CHANGED_NANOS = 26, MODIFIED_SECOND = 28, MODIFIED_NANOS = 30;
const statxBytes = new Uint8Array(256), statx = new Uint32Array(statxBytes.buffer);

/** Fills `statx` unless the file is absent. */
function callStatx(calls: Libc, name: Uint8Array | undefined, followLinks: boolean): FileKind {
  const flags = followLinks ? 0 : AT_SYMLINK_NOFOLLOW;
  if (!name || calls.statx(AT_FDCWD, name, flags, STATX_BASIC_STATS, statxBytes) !== 0) return FileKind.Absent;
  const type = statx[MODE] & 0o170000;
  if (type === 0o100000) return FileKind.File;
  return type === 0o040000 ? FileKind.Folder : type === 0o120000 ? FileKind.Link : FileKind.Special;
}

function statNatively(calls: Libc, name: Uint8Array | undefined, followLinks: boolean): Stat | undefined {
  const kind = callStatx(calls, name, followLinks);
  if (kind === FileKind.Absent) return undefined;
  return new RawStat(
    kind,
    statx[SIZE] + statx[SIZE + 1] * 2 ** 32,
    statx[MODE] & 0o7777,
    statx[OWNER],
    statx[LINKS],
    // The device's number as `stat` puts it together.
    (statx[MAJOR] & 0xfff) * 256 + (statx[MINOR] & 0xff) + (statx[MINOR] >>> 8) * 2 ** 20,
    statx[INODE] + statx[INODE + 1] * 2 ** 32,
    statx[MODIFIED_SECOND],
    statx[MODIFIED_NANOS],
    statx[CHANGED_SECOND],
    statx[CHANGED_NANOS],
    stampWord(statx[CHANGED_NANOS], statx[MODIFIED_SECOND], statx[INODE]),
    stampWord(statx[CHANGED_SECOND], statx[SIZE], statx[MODIFIED_NANOS]),
  );
}

/** Undefined if nothing is there. */
export function statOf(path: string, followLinks = true): Stat | undefined {
  const calls = libc(), stat = calls ? statNatively(calls, cPath(path), followLinks) : statPortably(path, followLinks);
  observer?.sawFile(path, followLinks, stat ?? FileKind.Absent);
  return stat;
}

/** As `statOf` for the path in `names` from `start` to the NUL at `end`. That spares making a string of each of many. */
export function statOfBytes(names: Uint8Array, start: number, end: number, followLinks: boolean): Stat | undefined {
  const calls = libc(), name = names.subarray(start, end);
  if (calls) return statNatively(calls, name, followLinks);
  return statPortably(new TextDecoder("utf-8", { ignoreBOM: true }).decode(name), followLinks);
}

/** What kind of thing is at a path. */
export function kindOf(path: string, followLinks = true): FileKind {
  const calls = libc();
  const kind = calls
    ? callStatx(calls, cPath(path), followLinks)
    : statPortably(path, followLinks)?.kind ?? FileKind.Absent;
  observer?.sawFile(path, followLinks, kind);
  return kind;
}

export function isExecutable(path: string): boolean {
  const stat = statOf(path);
  return stat?.kind === FileKind.File && (platform.windows || (stat.mode & 0o111) !== 0);
}

/** A text that changes whenever the file does; empty if there is no such file. */
export function stampOf(path: string): string {
  const stat = statOf(path);
  return stat ? hex(stat.stampHigh, stat.stampLow) : "";
}
