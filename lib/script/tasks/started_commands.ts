import { Interrupted } from "../../system/errors.ts";
import { AwaitedWork } from "./awaited_work.ts";

/** The commands that one task, or a script's top level, has started. A missing `await` loses no failure. */
class StartedCommands {
  readonly #work = new Set<AwaitedWork>();
  #abandoned = false;

  /** `run` is told whether the code that wanted the command has failed meanwhile. */
  start<T>(run: (isAbandoned: () => boolean) => Promise<T>): Promise<T> {
    // Each has a queue of its own, so that they do not take turns.
    const work = new AwaitedWork();
    this.#work.add(work);
    return work.start(() => run(() => this.#abandoned) as Promise<void>) as Promise<T>;
  }

  /** Runs the script's code, then waits for its commands, and throws the first failure that it has ignored. */
  async around(body: () => unknown): Promise<void> {
    const failures: unknown[] = [];
    try {
      await body();
    } catch (error) {
      this.#abandoned = true;
      failures.push(error);
    }
    for (const work of this.#work) await work.around(() => {}).catch((error) => failures.push(error));
    this.#work.clear();
    if (failures.length > 0) throw failures.find((error) => error instanceof Interrupted) ?? failures[0];
  }
}

const commandsByOwner = new WeakMap<object, StartedCommands>();

/** `owner` is a task's run, or the project for its top level. */
export function commandsOf(owner: object): StartedCommands {
  if (!commandsByOwner.has(owner)) commandsByOwner.set(owner, new StartedCommands());
  return commandsByOwner.get(owner)!;
}
