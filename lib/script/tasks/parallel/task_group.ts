import { ReportedError } from "../../../system/errors.ts";

/** A task has not begun, because one beside it has failed. */
export class NotBegun extends ReportedError {}

/** Tasks that run side by side, with their `depends`. Once one has failed, no more of them begin. */
export class TaskGroup {
  #stopped = false;

  /** `outer` is the group of the task whose `depends` these are. */
  constructor(private readonly keepGoing: boolean, private readonly outer?: TaskGroup) {}

  get stopped(): boolean {
    return this.#stopped || (this.outer?.stopped ?? false);
  }

  noteFailure(): void {
    this.#stopped = !this.keepGoing;
    this.outer?.noteFailure();
  }
}
