import { Interrupted } from "../../../system/errors.ts";
import { onStopSignal } from "../../../system/process/signals.ts";
import { sleep } from "../../../system/sleep.ts";
import type { TaskHost } from "../host.ts";
import type { TaskRun } from "../run.ts";
import { type Format, HeldOutput } from "./held_output.ts";
import { SharedBuilds } from "./shared_builds.ts";
import { NotBegun, type TaskGroup } from "./task_group.ts";
import { TaskSlots } from "./task_slots.ts";

const STOP_POLL_MS = 10;

/** What tasks share for as long as any run side by side. */
export class ParallelTasks {
  readonly builds: SharedBuilds;
  readonly #slots: TaskSlots;
  readonly #output: HeldOutput;
  /** Settles once a signal has come and what it stops has ended. A task that awaits something else is left behind. */
  readonly #stopped = Promise.withResolvers<void>();
  readonly #stopListening: () => void;
  #stopping = false;

  constructor(private readonly project: TaskHost, format: Format) {
    this.builds = new SharedBuilds(project);
    this.#slots = new TaskSlots(project.engine.options.jobs ?? navigator.hardwareConcurrency);
    this.#output = new HeldOutput(format);
    this.#stopListening = onStopSignal((number) => this.#stop(new Interrupted(number)));
  }

  close(): void {
    this.#stopListening();
    this.#output.close();
    this.builds.close();
  }

  /**
   * Starts them all, waits until each has ended, and throws the first failure. Failures are shown as they come, but for
   * the first if the script may catch it.
   */
  async runAll(group: TaskGroup, members: readonly (() => Promise<void>)[], mayBeCaught: boolean): Promise<void> {
    const errors = new Set<unknown>();
    let notBegun: NotBegun | undefined;
    const ends = members.map((member) =>
      member().catch((error) => {
        group.noteFailure();
        if (error instanceof Interrupted) return void this.#stop(error);
        if (error instanceof NotBegun) return void (notBegun = error);
        if (errors.has(error) || (errors.add(error).size === 1 && mayBeCaught)) return;
        this.#output.printInTurn(() => this.project.invocation.onFailure?.(error));
      })
    );
    await Promise.race([Promise.all(ends), this.#stopped.promise]);
    if (this.#stopping) await this.#stopped.promise;
    this.project.refuseIfInterrupted();
    if (errors.size > 0) throw [...errors][0];
    if (notBegun) throw notBegun;
  }

  /** Runs a task's own part, once fewer than `-j` others are in theirs. */
  async inSlot(run: TaskRun, body: () => Promise<void>): Promise<void> {
    await this.#enter(run, run.needed);
    try {
      this.project.refuseIfInterrupted();
      if (run.group?.stopped) throw new NotBegun(`Task '${run.task.name}' has not run, since another has failed.`);
      await body();
    } catch (error) {
      run.group?.noteFailure();
      throw error;
    } finally {
      this.#leave(run);
    }
  }

  /** A task gives up its slot while it waits for others, which may have no other to run in. */
  async outOfSlot(run: TaskRun, body: () => Promise<void>): Promise<void> {
    this.#leave(run);
    try {
      await body();
    } finally {
      await this.#enter(run, true);
    }
  }

  async #enter(run: TaskRun, carriesOn: boolean): Promise<void> {
    await this.#slots.take(carriesOn);
    this.#output.begin(run);
  }

  #leave(run: TaskRun): void {
    this.#output.end(run);
    this.#slots.giveBack();
  }

  async #stop(signal: Interrupted): Promise<void> {
    const { project } = this, { engine } = project;
    if (this.#stopping) return;
    this.#stopping = true;
    project.noting(signal);
    do await sleep(STOP_POLL_MS); while (engine.building || engine.sharedSlots.commands > 0);
    this.#stopped.resolve();
  }
}
