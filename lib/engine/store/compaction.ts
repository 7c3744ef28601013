import { Tables } from "./tables.ts";
import * as L from "./layout.ts";

/** What is still alive in a journal's tables. */
export interface Live {
  records: Iterable<number>;
  /** The paths that have a place in the order in which a script names them, which the next run can read off. */
  firstPaths: Iterable<number>;
  /** Paths, by index. */
  folders: Iterable<number>;
  /** The hash and the stamp of a path, if the stamp vouches for the hash. */
  stamped(path: number): number[] | undefined;
}

/** New tables with the live records and all that they refer to. */
export function compact(old: Tables, live: Live): Tables {
  const fresh = new Tables(), { words } = old;
  fresh.reserve(old.length);
  const renumber = (from: string[], to: string[]) => {
    const moved = new Int32Array(from.length);
    return (index: number): number => (moved[index] ||= to.push(from[index])) - 1;
  };
  const path = renumber(old.paths, fresh.paths), text = renumber(old.texts, fresh.texts);
  // Every entry that is referred to has at least two words.
  const moved = new Int32Array((old.length >> 1) + 1);
  const version = (at: number): number =>
    moved[at >> 1] ||= L.addEntry(fresh, L.VERSION, [path(words[at + 1]), words[at + 2], words[at + 3]]);
  const list = (at: number): number =>
    at &&
    (moved[at >> 1] ||= L.addEntry(fresh, words[at] & 7, words.slice(at + 1, L.entryEnd(words, at)).map(version)));

  for (const index of live.firstPaths) path(index);
  for (const record of live.records) {
    const copy = words.slice(record, L.entryEnd(words, record));
    copy[L.KEY] = path(copy[L.KEY]);
    copy[L.IDENTITY] = text(copy[L.IDENTITY]);
    copy[L.SCRIPT] = text(copy[L.SCRIPT]);
    copy[L.WATCHED_LIST] = list(copy[L.WATCHED_LIST]);
    copy[L.SHARED_LIST] = list(copy[L.SHARED_LIST]);
    for (let i = L.sectionStart(copy, 0, 0); i < copy.length; i++) copy[i] = version(copy[i]);
    L.addEntry(fresh, L.RECORD, copy.subarray(1));
  }
  for (const folder of live.folders) L.addEntry(fresh, L.MADE_FOLDER, [path(folder)]);
  for (let at = 1; at < old.length; at = L.entryEnd(words, at)) {
    if ((words[at] & 7) !== L.VERSION) continue;
    const known = live.stamped(words[at + 1]);
    if (known && known[0] === words[at + 2] && known[1] === words[at + 3]) {
      L.addEntry(fresh, L.STAMP, [version(at), known[2], known[3]]);
    }
  }
  return fresh;
}
