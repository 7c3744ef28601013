import { RsconsError } from "./errors.ts";

/** A reference that its owner can cut, so that whoever still holds it keeps nothing alive. */
export class Releasable<T> {
  #value: T | undefined;

  constructor(value: T, private readonly messageWhenReleased: string) {
    this.#value = value;
  }

  get value(): T {
    if (this.#value === undefined) throw new RsconsError(this.messageWhenReleased);
    return this.#value;
  }

  release(): void {
    this.#value = undefined;
  }
}
