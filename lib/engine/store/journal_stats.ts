import { orNull } from "../../system/errors.ts";
import { workingFolder } from "../../system/fs/paths.ts";
import { stampOf } from "../../system/fs/stat.ts";
import { StatAhead } from "../../system/fs/stat_ahead.ts";
import { observer } from "../../system/observer.ts";
import { firstPathsIn } from "./journal.ts";

/** The stats of the files that a large journal names, taken in other threads. */
export class JournalStats {
  #early?: { stats: StatAhead; journalStamp: string; folderChanges: number };

  constructor(private readonly journal: string, private readonly root: string) {}

  /** Starts them while the script runs. That is of use only where an observer can tell that it changes nothing. */
  startEarly(): void {
    if (!observer || workingFolder() !== this.root) return;
    const journalStamp = stampOf(this.journal), stats = journalStamp ? this.#start(1) : undefined;
    this.#early = stats && { stats, journalStamp, folderChanges: observer.folderChanges };
  }

  /** For a build that has the lock, and whose hooks have run. */
  take(): StatAhead | undefined {
    const early = this.#early, stamp = stampOf(this.journal);
    this.#early = undefined;
    const stillHolds = early?.journalStamp === stamp && early.folderChanges === observer?.folderChanges;
    return stillHolds ? early.stats : stamp ? this.#start(0) : undefined;
  }

  #start(busyCores: number): StatAhead | undefined {
    const paths = orNull(() => firstPathsIn(this.journal, StatAhead.pays));
    return paths ? StatAhead.of(paths, busyCores) : undefined;
  }
}
