import { UsageError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import type { RequestedTask } from "../invocation.ts";
import type { Params } from "../types.ts";
import type { TaskDeclaration, TaskTable } from "./table.ts";

export type Given = Record<string, string | true>;

export function defaultsOf(task: TaskDeclaration): Params {
  return Object.fromEntries([...task.params.values()].map(({ name, value }) => [name, value]));
}

/** What the command line gives to a task. */
export function givenTo(task: TaskDeclaration, requested: readonly RequestedTask[]): Given {
  return Object.fromEntries(requested.filter(({ name }) => name === task.name).flatMap(({ params }) => params));
}

/** Those of the values that a task, as it is now declared, can take. */
export function acceptedBy(task: TaskDeclaration, values: Given): Given {
  const fits = ([name, value]: [string, unknown]): boolean => task.params.get(name)?.takesArg === (value !== true);
  return Object.fromEntries(Object.entries(values).filter(fits));
}

/** Refuses a parameter that the task lacks, or that is given in the wrong form. */
export function checkGiven(
  task: TaskDeclaration,
  table: TaskTable,
  requested: readonly RequestedTask[],
  advice = "",
): void {
  for (const [name, value] of requested.filter(({ name }) => name === task.name).flatMap(({ params }) => params)) {
    const param = task.params.get(name);
    const subject = `'--${name}' of task '${task.name}'`;
    if (!param) {
      const known = [...task.params.keys()].map((known) => `--${known}`);
      const hint = didYouMean(`--${name}`, known) || ` It takes ${known.join(", ") || "none"}.`;
      const owner = [...table.all.values()].find(({ params }) => params.has(name))?.name;
      const more = owner === undefined ? advice : `\nTask '${owner}' takes it: rscons ${owner} --${name}`;
      const assigned = owner === undefined || value === true ? "" : `=${value}`;
      throw new UsageError(`Unknown parameter '--${name}' for task '${task.name}'.${hint}${more}${assigned}`);
    }
    if (param.takesArg && value === true) {
      throw new UsageError(`The parameter ${subject} needs a value, as in --${name}=${name.toUpperCase()}.`);
    }
    if (!param.takesArg && value !== true) throw new UsageError(`The flag ${subject} takes no value.`);
  }
}
