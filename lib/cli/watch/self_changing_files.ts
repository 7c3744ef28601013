import { warn } from "../../system/output.ts";

const RUNS_IN_A_ROW = 3;

/** Recognises inputs that the run itself writes every time, which would keep it going for ever. */
export class SelfChangingFiles {
  #streaks = new Map<string, number>();
  /** A file that has changed while nothing ran is the user's, however often it is saved. */
  readonly #edited = new Set<string>();

  noteChangedWhileRunning(paths: readonly string[]): void {
    const selfChanging = [...new Set(paths)].filter((path) => !this.#edited.has(path));
    this.#streaks = new Map(selfChanging.map((path) => [path, (this.#streaks.get(path) ?? 0) + 1]));
    for (const [path, streak] of this.#streaks) {
      if (streak !== RUNS_IN_A_ROW) continue;
      warn(
        `${path} changes in every run, so it is no longer watched. If a step writes it, declare that with produces().`,
      );
    }
  }

  noteChangedWhileIdle(path: string): void {
    this.#edited.add(path);
  }

  has(path: string): boolean {
    return (this.#streaks.get(path) ?? 0) >= RUNS_IN_A_ROW;
  }
}
