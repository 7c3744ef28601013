import { captureCallSite } from "../../system/call_site.ts";
import { RsconsError } from "../../system/errors.ts";
import {
  expect,
  expectOptions,
  FLAG,
  isRecord,
  isText,
  type Kind,
  NAME,
  NAMES,
  TEXT_LIST,
} from "../../system/expect.ts";
import { didYouMean } from "../../system/suggest.ts";
import type { Task } from "../types.ts";
import type { TaskHost } from "./host.ts";
import type { TaskRun } from "./run.ts";
import type { TaskDeclaration } from "./table.ts";

const VALUES: Kind = [
  "an object of strings, booleans and nulls",
  (values) =>
    isRecord(values) &&
    Object.values(values).every((each) => isText(each) || typeof each === "boolean" || each === null),
];

/** A task as the script sees it. Unless it is tied to one run, it shows the run in progress, if there is one. */
export function handleOf(task: TaskDeclaration, { reference }: TaskHost, tiedTo?: TaskRun): Task {
  const run = (): TaskRun | undefined => tiedTo ?? reference.value.runner.runOf(task);
  const handle: Task = {
    name: task.name,
    get params() {
      return run()?.params ?? reference.value.runner.valuesOf(task);
    },
    get args() {
      return run()?.args ?? reference.value.invocation.args;
    },
    get(name) {
      expect("task.get", "the parameter's name", name, NAME);
      const { params } = handle;
      if (Object.hasOwn(params, name)) return params[name];
      throw new RsconsError(`Task '${task.name}' has no parameter '${name}'.${didYouMean(name, Object.keys(params))}`);
    },
    needs(names, overrides = {}) {
      expect("needs", "the tasks", names, NAMES);
      expectOptions("needs", overrides, { params: VALUES, args: TEXT_LIST, parallel: FLAG });
      const project = reference.value;
      if (project.configuration.session) {
        throw new RsconsError("needs cannot be used while configuring, which is synchronous. Use `depends` instead.");
      }
      const caller = run();
      if (caller?.firstStep === undefined) {
        throw new RsconsError(`needs works only while an action of task '${task.name}' runs.`);
      }
      const tasks = [names].flat().flatMap((name) => project.tasks.resolve(name, task));
      const handed = {
        params: { ...caller.paramsToHand, ...overrides.params },
        args: Object.freeze([...overrides.args ?? caller.args]),
        overridden: overrides.params !== undefined || overrides.args !== undefined,
      };
      const site = captureCallSite(handle.needs);
      return caller.needs.start(() =>
        project.runner.runNeeded(tasks, caller, handed, site, overrides.parallel ?? false)
      );
    },
  };
  // Ruby's task["name"] would otherwise be undefined without a word.
  const strayMembers = new Proxy({}, {
    get(base, name, receiver) {
      if (typeof name === "symbol" || name === "then" || name in base || !task.params.has(name)) {
        return Reflect.get(base, name, receiver);
      }
      throw new RsconsError(`A task has no '${name}'. The parameter is task.get("${name}").`);
    },
  });
  return Object.setPrototypeOf(handle, strayMembers);
}
