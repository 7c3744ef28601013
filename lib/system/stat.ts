import { avalanche } from "./hash.ts";
import { AT_FDCWD, AT_SYMLINK_NOFOLLOW, cPath, libc, STATX_BASIC_STATS } from "./libc.ts";
import { platform } from "./platform.ts";

export const ABSENT = 0, FILE = 1, FOLDER = 2, LINK = 3, SPECIAL = 4;

/** A file's time may lag the clock by one kernel tick, which is at most 10 ms. */
export const CLOCK_SLACK_MS = 12;

/** What the last `probe` found. One shared object spares an allocation a file. */
export const found = {
  size: 0,
  mode: 0,
  /** A digest of size, inode and both times. */
  stampHigh: 0,
  stampLow: 0,
  /** The file was last changed between these two times, as far as its own can tell. */
  changedAfter: 0,
  changedBefore: 0,
  /** After this time, any further change gives another stamp. */
  settledAt: 0,
};

let lastInfo: Deno.FileInfo;
const resultBytes = new Uint8Array(256);
const result = new Uint32Array(resultBytes.buffer);

/** It refers to nothing outside itself, since its text also runs in a worker. */
export function stampInto(
  into: { stampHigh: number; stampLow: number },
  mix: (word: number) => number,
  size: number,
  inode: number,
  mSeconds: number,
  mPart: number,
  cSeconds: number,
  cPart: number,
): void {
  into.stampHigh = mix(mix(mix(cPart) ^ mSeconds) ^ inode);
  into.stampLow = mix(mix(mix(cSeconds) ^ size) ^ mPart);
}

function setTimes(changedSecond: number, changedAt: number | undefined, modifiedAt: number): void {
  if (changedAt !== undefined) {
    found.changedAfter = changedAt;
    found.changedBefore = found.settledAt = changedAt + CLOCK_SLACK_MS - 1;
    return;
  }
  // Only the second of the change is known. A modification time within that second tells more.
  const within = modifiedAt > changedSecond && modifiedAt < changedSecond + 1000;
  found.changedAfter = within ? modifiedAt : changedSecond;
  found.changedBefore = (within ? modifiedAt : changedSecond + 1000) + CLOCK_SLACK_MS - 1;
  found.settledAt = changedSecond + 2000;
}

function probePortably(path: string, followLinks: boolean): number {
  let info: Deno.FileInfo;
  try {
    lastInfo = info = followLinks ? Deno.statSync(path) : Deno.lstatSync(path);
  } catch {
    return ABSENT;
  }
  const modified = info.mtime?.getTime() ?? 0;
  const changed = info.ctime?.getTime() ?? modified;
  found.size = info.size;
  found.mode = (info.mode ?? 0o644) & 0o7777;
  stampInto(
    found,
    avalanche,
    info.size,
    info.ino ?? 0,
    modified / 1000,
    modified % 1000,
    changed / 1000,
    changed % 1000,
  );
  setTimes(changed - changed % 1000, undefined, modified);
  return info.isFile ? FILE : info.isDirectory ? FOLDER : info.isSymlink ? LINK : SPECIAL;
}

/** One stat: returns the kind of thing at `path`, and fills `found` unless it is `ABSENT`. */
export function probe(path: string, followLinks = true): number {
  const calls = libc();
  if (calls === null) return probePortably(path, followLinks);
  const name = cPath(path), flags = followLinks ? 0 : AT_SYMLINK_NOFOLLOW;
  if (!name || calls.statx(AT_FDCWD, name, flags, STATX_BASIC_STATS, resultBytes) !== 0) return ABSENT;
  // Words of `struct statx`, which is the same on every architecture: 7 mode, 8 inode, 10 size, 24 ctime, 28 mtime.
  found.size = result[10] + result[11] * 2 ** 32;
  found.mode = result[7] & 0o7777;
  stampInto(found, avalanche, result[10], result[8], result[28], result[30], result[24], result[26]);
  const second = result[24] * 1000;
  setTimes(second, result[26] ? second + result[26] / 1e6 : undefined, result[28] * 1000 + result[30] / 1e6);
  const type = result[7] & 0o170000;
  return type === 0o100000 ? FILE : type === 0o040000 ? FOLDER : type === 0o120000 ? LINK : SPECIAL;
}

export interface Details {
  owner: number | null;
  links: number;
  /** Equal for two names of one file; undefined where the system does not tell. */
  identity: string | undefined;
  modifiedAt: number;
}

/** More about what the last `probe` found. It spares `Deno.statSync`, whose first call is slow. */
export function details(): Details {
  if (libc() === null) {
    const { uid, nlink, dev, ino, mtime } = lastInfo;
    return { owner: uid, links: nlink ?? 1, identity: ino ? `${dev}:${ino}` : undefined, modifiedAt: Number(mtime) };
  }
  // Words 4 links, 5 owner, 34 and 35 the device, here put together as `stat` has it.
  const device = (result[34] & 0xfff) * 256 + (result[35] & 0xff) + (result[35] >>> 8) * 2 ** 20;
  const identity = `${device}:${result[8] + result[9] * 2 ** 32}`;
  return { owner: result[5], links: result[4], identity, modifiedAt: result[28] * 1000 };
}

export function isExecutable(path: string): boolean {
  return probe(path) === FILE && (platform.windows || (found.mode & 0o111) !== 0);
}
