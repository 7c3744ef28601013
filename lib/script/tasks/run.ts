import type { Params } from "../types.ts";
import { AwaitedWork } from "./awaited_work.ts";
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
  /** While an action runs: the index of the first step that it may register. */
  firstStep?: number;

  constructor(
    readonly task: TaskDeclaration,
    readonly params: Params,
    readonly args: readonly string[],
    readonly parent?: TaskRun,
    readonly handed?: Handed,
  ) {
    const names = task.params.size > task.addedParams.size ? [...task.params.keys()] : Object.keys(params);
    this.key = JSON.stringify([task.name, args, names.sort().map((name) => [name, params[name]])]);
    this.needed = handed !== undefined || (parent?.needed ?? false);
    this.passive = PASSIVE_TASKS.includes(task.name) || (parent?.passive ?? false);
  }

  /** What `needs` hands down. The default of a parameter that rscons added would hide the needed task's own. */
  get paramsToHand(): Params {
    const { addedParams, params } = this.task;
    const isUnset = (name: string): boolean => addedParams.has(name) && this.params[name] === params.get(name)!.value;
    return Object.fromEntries(Object.entries(this.params).filter(([name]) => !isUnset(name)));
  }

  /** This run and those that wait for it, innermost first. */
  get chain(): TaskRun[] {
    const chain: TaskRun[] = [this];
    for (let run = this.parent; run; run = run.parent) chain.push(run);
    return chain;
  }
}
