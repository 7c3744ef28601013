/** A promise that knows whether anybody has waited for it. */
class HeededPromise extends Promise<void> {
  heeded = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  override then<A = void, B = never>(
    onDone?: ((value: void) => A | PromiseLike<A>) | null,
    onFailure?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.heeded = true;
    return super.then(onDone, onFailure);
  }
}

/** Work that a script starts and ought to await. It takes turns, and a missing `await` loses no failure. */
export class AwaitedWork {
  /** How many pieces of work have not ended. */
  pending = 0;
  #last: Promise<unknown> = Promise.resolve();
  #failures: { promise: HeededPromise; error: unknown }[] = [];
  #abandoned = false;

  start(work: () => Promise<void>): Promise<void> {
    this.pending++;
    const turn = this.#last.then(() => this.#abandoned ? undefined : work()).finally(() => this.pending--);
    const promise: HeededPromise = new HeededPromise((resolve, reject) => {
      this.#last = turn.then(resolve, (error) => {
        this.#failures.push({ promise, error });
        reject(error);
      });
    });
    promise.catch(() => {});
    promise.heeded = false;
    return promise;
  }

  async #drain(): Promise<void> {
    while (this.pending > 0) await this.#last;
    await this.#last;
  }

  /** Runs the script's code, then waits for what it has started, and throws the first failure that it has ignored. */
  async around(body: () => unknown): Promise<void> {
    try {
      await body();
    } catch (error) {
      this.#abandoned = true;
      await this.#drain();
      throw error;
    }
    await this.#drain();
    const ignored = this.#failures.splice(0).find(({ promise }) => !promise.heeded);
    if (ignored) throw ignored.error;
  }
}
