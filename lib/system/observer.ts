// A run that does nothing is not repeated while all that it saw is unchanged. Calls of Deno's API are noticed by
// themselves; this is for code that learns of the world in another way.
import type { SourceLine } from "./call_site.ts";

/** The part of a stat that tells whether the file has changed since. */
export interface SeenStat {
  readonly kind: number;
  readonly stampHigh: number;
  readonly stampLow: number;
  readonly settledAt: number;
  readonly device: number;
}

export interface Observer {
  /** How often the working directory has changed. */
  readonly folderChanges: number;
  /** `seen` is a bare kind where no more was asked, or nothing is there. */
  sawFile(path: string, followLinks: boolean, seen: SeenStat | number): void;
  /** Regular files whose stamps are known to have settled. They are listed only if the run turns out to do nothing. */
  sawStamps(list: () => Iterable<[path: string, high: number, low: number]>): void;
  sawFolder(path: string, entries: readonly Deno.DirEntry[] | undefined): void;
  /** Told before the text runs. */
  sawScript(text: string): void;
  /** `what` follows a script's line, as in "imports node:fs"; undefined if the script is not to blame. */
  cannotTrack(what: string | undefined, at?: SourceLine): void;
}

/** Undefined once the run is known to do something. */
export let observer: Observer | undefined;

export function setObserver(next: Observer | undefined): void {
  observer = next;
}

/** For work that has no bearing on what the run does. */
export function unobserved<T>(work: () => T): T {
  const before = observer;
  observer = undefined;
  try {
    return work();
  } finally {
    observer = before;
  }
}
