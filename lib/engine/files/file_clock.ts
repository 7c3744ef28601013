import type { ChangeTimes, Stat } from "../../system/fs/stat.ts";

/** The two clocks are read some time apart, and each is rounded. */
const TOLERANCE_MS = 2;

/** Puts the times of files on this machine's clock. A file server stamps them by its own, which may be far off. */
export class FileClock {
  #measured?: { lag: number; device: number };

  /** `statOfNewFile` writes a file on the build's file system, and gives its stat; undefined if it cannot. */
  constructor(private readonly statOfNewFile: () => Stat | undefined) {}

  /** Where it cannot be exact, it makes a change seem later than it was, which costs at most a step run again. */
  local(stat: Stat): ChangeTimes {
    const { lag, device } = this.#measured ??= this.#measure();
    // Another file system may have either clock.
    const shift = lag === 0 || stat.device === device ? lag : Math.max(0, lag);
    if (shift === 0) return stat;
    const { changedAfter, changedBefore, settledAt } = stat;
    return { changedAfter: changedAfter + shift, changedBefore: changedBefore + shift, settledAt: settledAt + shift };
  }

  #measure(): { lag: number; device: number } {
    const before = Date.now(), stat = this.statOfNewFile(), after = Date.now() + 1;
    if (!stat) return { lag: 0, device: 0 };
    const agrees = before <= stat.changedBefore + TOLERANCE_MS && stat.changedAfter <= after + TOLERANCE_MS;
    return { lag: agrees ? 0 : after - stat.changedAfter, device: stat.device };
  }
}
