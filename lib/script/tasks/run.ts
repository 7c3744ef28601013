import type { Params } from "../types.ts";
import { AwaitedWork } from "./awaited_work.ts";
import type { TaskGroup } from "./parallel/task_group.ts";
import type { TaskDeclaration } from "./table.ts";

/** What `needs` gives to the task that it runs. */
export interface Handed {
  params: Params;
  args: readonly string[];
  /** Whether the caller has changed any of it. */
  overridden: boolean;
}

/** The built-in tasks that neither configure nor build. */
export const PASSIVE_TASKS: readonly string[] = ["clean", "distclean", "uninstall"];

/** One running of a task. */
export class TaskRun {
  /** Runs with the same key are one. */
  readonly key: string;
  /** Whether it is a task that never configures or builds, or runs for the sake of one. */
  readonly passive: boolean;
  /** Whether a `needs` has led to it, at any depth. */
  readonly needed: boolean;
  readonly needs: AwaitedWork = new AwaitedWork();
  /** Whether it runs beside other tasks, or for the sake of one that does. */
  readonly parallel: boolean;
  /** Its builds, if it is parallel. */
  readonly builds: AwaitedWork = new AwaitedWork();
  /** The runs that have to end before it can. */
  readonly waitsFor: Set<TaskRun> = new Set();
  /** While an action runs: the index of the first step that it may register. */
  firstStep?: number;

  constructor(
    readonly task: TaskDeclaration,
    readonly params: Params,
    readonly args: readonly string[],
    readonly parent?: TaskRun,
    readonly handed?: Handed,
    /** The tasks whose failure keeps this one from beginning. */
    readonly group?: TaskGroup,
  ) {
    const names = task.params.size > task.addedParams.size ? [...task.params.keys()] : Object.keys(params);
    this.key = JSON.stringify([task.name, args, names.sort().map((name) => [name, params[name]])]);
    this.needed = handed !== undefined || (parent?.needed ?? false);
    this.parallel = group !== undefined || (parent?.parallel ?? false);
    this.passive = PASSIVE_TASKS.includes(task.name) || (parent?.passive ?? false);
  }

  /** What `needs` hands down. The default of a parameter that rscons added would hide the needed task's own. */
  get paramsToHand(): Params {
    const { addedParams, params } = this.task;
    const isUnset = (name: string): boolean => addedParams.has(name) && this.params[name] === params.get(name)!.value;
    return Object.fromEntries(Object.entries(this.params).filter(([name]) => !isUnset(name)));
  }

  /** The runs through which this one waits for another, with both ends; undefined if it does not. */
  wayTo(other: TaskRun): TaskRun[] | undefined {
    const cameFrom = new Map<TaskRun, TaskRun | undefined>([[this, undefined]]);
    for (const run of cameFrom.keys()) {
      for (const next of run.waitsFor) if (!cameFrom.has(next)) cameFrom.set(next, run);
    }
    if (!cameFrom.has(other)) return undefined;
    const way: TaskRun[] = [];
    for (let run: TaskRun | undefined = other; run; run = cameFrom.get(run)) way.unshift(run);
    return way;
  }

  /** This run and those that wait for it, innermost first. */
  get chain(): TaskRun[] {
    const chain: TaskRun[] = [this];
    for (let run = this.parent; run; run = run.parent) chain.push(run);
    return chain;
  }
}
