import { orNull } from "../../system/errors.ts";
import { canStatInThreads } from "../../system/fs/fts.ts";
import { workingFolder } from "../../system/fs/paths.ts";
import { stampOf, statOf } from "../../system/fs/stat.ts";
import { StatAhead } from "../../system/fs/stat_ahead.ts";
import { observer } from "../../system/observer.ts";
import { firstPathsIn } from "./journal.ts";

/** About 1,000 sources. */
const LARGE_JOURNAL = 250_000;

/** The stats of the files that a large journal names, taken in other threads. */
export class JournalStats {
  #early?: { stats: StatAhead | undefined; journalStamp: string; folderChanges: number };

  constructor(private readonly journal: string, private readonly root: string) {}

  /** Starts them while the script runs. That is of use only where an observer can tell that it changes nothing. */
  startEarly(): void {
    if (!observer || workingFolder() !== this.root) return;
    const { folderChanges } = observer;
    this.#early = { journalStamp: stampOf(this.journal), folderChanges, stats: this.#start(1) };
  }

  /** For a build that has the lock, and whose hooks have run. */
  take(): StatAhead | undefined {
    const early = this.#early, stamp = stampOf(this.journal);
    this.#early = undefined;
    const stillHolds = early?.journalStamp === stamp && early.folderChanges === observer?.folderChanges;
    return stillHolds ? early.stats : this.#start(0);
  }

  #start(busyCores: number): StatAhead | undefined {
    const size = statOf(this.journal)?.size ?? 0;
    const paths = size >= LARGE_JOURNAL && canStatInThreads() ? orNull(() => firstPathsIn(this.journal, size)) : null;
    return paths ? StatAhead.of(paths, busyCores) : undefined;
  }
}
