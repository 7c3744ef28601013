// Takes the stats of many files in other threads, ahead of the checks that need them.
import { observer } from "../observer.ts";
import { canStatInThreads, statInThread, WORDS_PER_STAT } from "./fts.ts";
import { FileKind } from "./stat.ts";

/** About 2,000 paths. Fewer take no longer one by one than the threads take to start. */
const FEWEST_BYTES = 48_000;
const MOST_THREADS = 4;

function startsOf(paths: Uint8Array): number[] {
  const starts: number[] = [];
  for (let at = 0, end; (end = paths.indexOf(0, at)) >= 0; at = end + 1) starts.push(at);
  return starts;
}

export class StatAhead {
  /** Until it settles, paths are taken from the working directory. */
  readonly done: Promise<unknown>;
  readonly #stats: Int32Array;
  /** 1 for each path that `confirms` has vouched for. */
  readonly #confirmed: Uint8Array;

  /** Each path ends in a NUL. `busyCores` is how many this process needs for other work meanwhile. */
  static of(paths: Uint8Array, busyCores = 0): StatAhead | undefined {
    if (paths.length < FEWEST_BYTES || !canStatInThreads()) return undefined;
    return new StatAhead(paths, Math.max(1, Math.min(navigator.hardwareConcurrency - busyCores, MOST_THREADS)));
  }

  private constructor(private readonly paths: Uint8Array, threads: number) {
    const starts = startsOf(paths), count = starts.length, share = Math.ceil(count / threads);
    this.#confirmed = new Uint8Array(count);
    const stats = this.#stats = new Int32Array(count * WORDS_PER_STAT), parts: Promise<void>[] = [];
    for (let from = 0; from < count; from += share) {
      parts.push(statInThread(paths, starts.slice(from, from + share), stats.subarray(from * WORDS_PER_STAT)));
    }
    this.done = Promise.all(parts);
    observer?.sawStamps(() => this.#confirmedStamps());
  }

  /** Whether the path with this index, its links followed, was seen to be of this kind and to have this stamp. */
  confirms(index: number, kind: FileKind, stampHigh: number, stampLow: number): boolean {
    const stats = this.#stats, at = index * WORDS_PER_STAT;
    if (at >= stats.length || kind === FileKind.Absent) return false;
    if (stats[at] !== kind || stats[at + 1] !== stampHigh || stats[at + 2] !== stampLow) return false;
    this.#confirmed[index] = 1;
    return true;
  }

  #confirmedStamps(): [path: string, high: number, low: number][] {
    const stats = this.#stats, paths = new TextDecoder("utf-8", { ignoreBOM: true }).decode(this.paths).split("\0");
    return paths.flatMap((path, index) => {
      const at = index * WORDS_PER_STAT;
      return this.#confirmed[index] ? [[path, stats[at + 1], stats[at + 2]]] : [];
    });
  }
}
