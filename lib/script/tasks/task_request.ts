// What the words after a task mean depends on its parameters, which are known only once the script has declared them.
import type { RequestedTask } from "../invocation.ts";
import type { Param } from "../types.ts";
import { PASSIVE_TASKS } from "./run.ts";

/** A task's parameters by name; undefined if there is no such task. */
export type ParamsOfTask = (task: string) => ReadonlyMap<string, Param> | undefined;

const neverBuilds = ({ name }: RequestedTask): boolean => name === "configure" || PASSIVE_TASKS.includes(name);

/** Gives `--no-flag` and `--help` their meaning, unless the task has a parameter of just that name. */
function readSpecialParams(task: RequestedTask, declared: ReturnType<ParamsOfTask>): RequestedTask {
  const read: RequestedTask = { name: task.name, params: [], settled: true };
  for (const [name, value] of task.params) {
    const negated = name.startsWith("no-") ? declared?.get(name.slice(3)) : undefined;
    if (declared?.has(name) || value !== true) read.params.push([name, value]);
    else if (name === "help") read.help = true;
    else read.params.push(negated && !negated.takesArg ? [negated.name, false] : [name, value]);
  }
  return read;
}

/**
 * Tells values from tasks. A word after a parameter that is not declared counts as a task, unless `isValue` says
 * otherwise.
 */
export function readTasks(
  words: readonly RequestedTask[],
  paramsOf: ParamsOfTask,
  isValue: (word: string, before: readonly RequestedTask[]) => boolean = () => false,
): RequestedTask[] {
  const tasks: RequestedTask[] = [];
  for (const word of words) {
    const task = tasks.at(-1), name = word.mayBeValue ? task!.params.at(-1)![0] : undefined;
    if (name !== undefined && (paramsOf(task!.name)?.get(name)?.takesArg ?? isValue(word.name, tasks))) {
      task!.params.splice(-1, 1, [name, word.name], ...word.params);
    } else tasks.push({ ...word, params: [...word.params] });
  }
  return tasks.map((task) => task.settled ? task : readSpecialParams(task, paramsOf(task.name)));
}

/** What the command line asks of one load of the script. While the script loads, that may be a guess. */
export class TaskRequest {
  #settled?: RequestedTask[];
  /** What the script has been told while it loaded. */
  #saidPassive = false;
  #saidNoBuild = false;

  constructor(private readonly words: readonly RequestedTask[], private readonly paramsOf: ParamsOfTask) {}

  /** Every task, also those for a later load. */
  get all(): readonly RequestedTask[] {
    // To configure or build cannot be undone, so a doubtful word is not taken for a task if that would be the result.
    return this.#settled ??
      readTasks(this.words, this.paramsOf, (word, before) => before.every(neverBuilds) && !this.paramsOf(word));
  }

  /** The tasks to run now. Those after `distclean` get a fresh load, and with `--help` none runs. */
  get tasks(): readonly RequestedTask[] {
    const { all } = this;
    if (all.some(({ help }) => help)) return [];
    return all.slice(0, all.findIndex(({ name }) => name === "distclean") + 1 || all.length);
  }

  /** No task configures or builds. */
  get passive(): boolean {
    const passive = this.tasks.every(({ name }) => PASSIVE_TASKS.includes(name));
    this.#saidPassive ||= passive;
    return passive;
  }

  /** Some task builds the top-level steps. */
  get builds(): boolean {
    const builds = !this.tasks.every(neverBuilds);
    this.#saidNoBuild ||= !builds;
    return builds;
  }

  /** To be called once the script is loaded. False if it has acted on a wrong guess, and must be loaded again. */
  settle(): boolean {
    this.#settled = readTasks(this.words, this.paramsOf);
    return !(this.#saidPassive && !this.passive) && !(this.#saidNoBuild && this.builds);
  }
}
