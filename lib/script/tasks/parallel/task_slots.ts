/** Limits how many tasks are in their actions at once. */
export class TaskSlots {
  /** Those that carry on what a task has begun go before those that begin something new. */
  readonly #carryingOn: (() => void)[] = [];
  readonly #beginning: (() => void)[] = [];
  #scheduled = false;

  constructor(private free: number) {}

  take(carriesOn: boolean): Promise<void> {
    this.#admitSoon();
    return new Promise((start) => (carriesOn ? this.#carryingOn : this.#beginning).push(start));
  }

  giveBack(): void {
    this.free++;
    this.#admitSoon();
  }

  /** The timer lets a failure reach those who wait for it, before the slot goes to a task that should not begin. */
  #admitSoon(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    setTimeout(() => {
      this.#scheduled = false;
      for (let start; this.free > 0 && (start = this.#carryingOn.shift() ?? this.#beginning.shift()); this.free--) {
        start();
      }
    });
  }
}
