/** Estimates a build's time left from what its steps took last time, corrected by how this build compares. */
export class Estimate<Key> {
  /** The remembered duration of each unfinished step; 0 if there is none. */
  readonly #unfinished = new Map<Key, number>();
  #rememberedLeft = 0;
  #unknownLeft = 0;
  #finished = 0;
  #spent = 0;
  /** For the finished steps that had a remembered duration: its sum, and what they took now. */
  #compared = { then: 0, now: 0 };

  expect(step: Key, remembered: number): void {
    if (this.#unfinished.has(step)) return;
    this.#unfinished.set(step, remembered);
    this.#rememberedLeft += remembered;
    if (remembered === 0) this.#unknownLeft++;
  }

  /** The step will take no more time. */
  drop(step: Key): void {
    const remembered = this.#unfinished.get(step);
    this.#unfinished.delete(step);
    this.#rememberedLeft -= remembered ?? 0;
    if (remembered === 0) this.#unknownLeft--;
  }

  finish(step: Key, milliseconds: number): void {
    const remembered = this.#unfinished.get(step);
    if (remembered) this.#compared.then += remembered, this.#compared.now += milliseconds;
    this.#finished++;
    this.#spent += milliseconds;
    this.drop(step);
  }

  /** Milliseconds, given the running steps with their ages; undefined while there is nothing to go by. */
  timeLeft(running: readonly { step: Key; age: number }[], slots: number): number | undefined {
    const remembered = this.#unfinished.size - this.#unknownLeft;
    if (remembered === 0 && this.#finished === 0) return undefined;
    // The added second keeps a few short steps from swaying the pace.
    const pace = (this.#compared.now + 1000) / (this.#compared.then + 1000);
    const typical = this.#finished > 0 ? this.#spent / this.#finished : this.#rememberedLeft / remembered;
    let work = this.#rememberedLeft * pace + this.#unknownLeft * typical, longest = 0;
    for (const { step, age } of running) {
      const expected = (this.#unfinished.get(step) ?? 0) * pace || typical;
      work -= Math.min(age, expected);
      longest = Math.max(longest, expected - age);
    }
    return Math.max(longest, work / Math.max(1, slots));
  }
}
