import type { OneOrMany } from "../env/types.ts";
import { type CallSite, captureCallSite } from "../system/call_site.ts";
import { RsconsError } from "../system/errors.ts";
import {
  callSynchronously,
  expect,
  expectOptions,
  FLAG,
  FUNCTION,
  isName,
  isRecord,
  isText,
  type Kind,
  NAME,
  NAMES,
  TEXT,
  TEXT_LIST,
} from "../system/expect.ts";
import { absolutePath } from "../system/fs/paths.ts";
import { scriptFolder } from "./helpers/effects.ts";
import { projectFor } from "./project/current.ts";
import type { Project } from "./project/project.ts";
import { handleOf } from "./tasks/handle.ts";
import { PASSIVE_TASKS } from "./tasks/run.ts";
import type { Patterns } from "./tasks/skipping/file_contents.ts";
import type { Action, Param, ParamOptions, ParamsOf, ParamValue, Task, TaskOptions, TaskShortcut } from "./types.ts";

const TASK_NAME: Kind = [
  'a name that does not start with "-", and has no "*" and no empty part between colons',
  (name) => isName(name) && !/^[-:]|\*|::|:$/.test(name),
];
const PARAM_NAME: Kind = [
  'a name with no leading "-", and no "=", ":" or space',
  (name) => isName(name) && !/^-|[=:\s]/.test(name),
];
const isParam = (value: unknown): boolean =>
  isRecord(value) && PARAM_NAME[1](value.name) && typeof value.takesArg === "boolean";
const flatten = (patterns: unknown): string[] => [patterns].flat(Infinity) as string[];
const PATTERNS: Kind = ["a pattern or a list of patterns", (patterns) => flatten(patterns).every(isName)];
const TASK_OPTIONS: Record<keyof TaskOptions, Kind> = {
  desc: TEXT,
  depends: NAMES,
  deps: NAMES,
  params: ["a param(…) or a list of them", (params) => [params].flat().every(isParam)],
  autoconf: FLAG,
  parallel: FLAG,
  inputs: PATTERNS,
  outputs: PATTERNS,
};

const CHOICES: Kind = ["a list of one or more strings", (list) => TEXT_LIST[1](list) && (list as string[]).length > 0];

/** A parameter that is given as `--name=value` or `--name value`, with its default. */
export function param<N extends string>(
  name: N,
  value: string,
  takesArg: true,
  description: string,
  options?: ParamOptions,
): Param<N, string>;
/** A parameter whose value must be given. */
export function param<N extends string>(
  name: N,
  value: null,
  takesArg: true,
  description: string,
  options: ParamOptions & { required: true },
): Param<N, string>;
/** A parameter that takes a value, and may have no default. */
export function param<N extends string>(
  name: N,
  value: string | null,
  takesArg: true,
  description: string,
  options?: ParamOptions,
): Param<N, string | null>;
/** A flag, which `--name` makes true and `--no-name` false. */
export function param<N extends string>(
  name: N,
  value: boolean | null,
  takesArg: false,
  description: string,
  options?: ParamOptions,
): Param<N, boolean>;
export function param(
  name: string,
  value: ParamValue,
  takesArg: boolean,
  description: string,
  options: ParamOptions = {},
): Param {
  expect("param", "the first argument", name, PARAM_NAME);
  expect("param", "the third argument, takesArg", takesArg, FLAG);
  const kind: Kind = takesArg ? ["a string or null", isText] : ["true, false or null", FLAG[1]];
  if (value !== null) expect("param", `the default of --${name}`, value, kind);
  expect("param", "the description", description, TEXT);
  expectOptions("param", options, { required: FLAG, choices: CHOICES });
  const { required, choices } = options;
  if (choices && !takesArg) throw new RsconsError(`param: --${name} is a flag, and so cannot have choices.`);
  if (choices && !required && value !== null && !choices.includes(value as string)) {
    throw new RsconsError(`param: the default of --${name}, '${value}', is not among its choices.`);
  }
  return Object.freeze({ name, value: takesArg ? value : value ?? false, takesArg, description, ...options });
}

/** The patterns by the folder that they start from. */
function anchored(caller: string, patterns: string[], { engine, root }: Project): Patterns[] {
  const refused = patterns.find((pattern) => pattern.startsWith("^/"));
  if (refused) {
    throw new RsconsError(
      `${caller}: ${refused} starts at an environment's folder, and a task has none. ^^/ is the build directory.`,
    );
  }
  const built = patterns.filter((pattern) => pattern.startsWith("^^/"));
  return [
    { folder: scriptFolder(), patterns: patterns.filter((pattern) => !built.includes(pattern)) },
    { folder: absolutePath(engine.buildDir, root), patterns: built.map((pattern) => pattern.slice(3) || ".") },
  ].filter((list) => list.patterns.length > 0 || patterns.length === 0);
}

function declare(caller: string, name: string, args: unknown[], site: CallSite): Task {
  const project = projectFor(caller);
  const [options = {}, action] = (typeof args[0] === "function" ? [{}, args[0]] : args) as [TaskOptions?, Action?];
  if (typeof args[0] === "function" && args[1] !== undefined) {
    throw new RsconsError(`${caller}: the options come before the action.`);
  }
  expectOptions(caller, options, TASK_OPTIONS);
  if (action !== undefined) expect(caller, "the action", action, FUNCTION);

  if (options.inputs !== undefined && (name === "configure" || PASSIVE_TASKS.includes(name))) {
    throw new RsconsError(`${caller}: task '${name}' is never skipped, and so cannot have inputs.`);
  }

  const task = project.tasks.declare(name);
  const depends = [options.depends ?? [], options.deps ?? []].flat(), params = [options.params ?? []].flat();
  if (action || depends.length + params.length > 0) project.configuration.refuseLateChange(task);
  task.description = options.desc ?? task.description;
  task.autoconf = options.autoconf ?? task.autoconf;
  task.parallel = options.parallel ?? task.parallel;
  for (const list of ["inputs", "outputs"] as const) {
    if (options[list] !== undefined) task[list].push(...anchored(caller, flatten(options[list]), project));
  }
  task.depends.push(...depends.map((name) => ({ name, site })));
  for (const param of params) {
    task.params.set(param.name, param);
    task.addedParams.delete(param.name);
  }
  if (action) task.actions.push({ action, site });
  return task.handle ??= handleOf(task, project);
}

/** Declares a task, or adds an action to one. */
export function task(name: string, action?: Action): Task;
/** Declares a task, or adds dependencies, parameters and an action to one. */
export function task<P extends OneOrMany<Param> = never>(
  name: string,
  options: TaskOptions<P>,
  action?: Action<ParamsOf<P>>,
): Task;
export function task(name: string, ...args: unknown[]): Task {
  expect("task", "the first argument", name, TASK_NAME);
  return declare("task", projectFor("task").tasks.openScope + name, args, captureCallSite(task));
}

/** A task that has been declared. Inside a namespace, the name is looked up there first. */
export function getTask(name: string): Task {
  const project = projectFor("getTask");
  expect("getTask", "the name", name, NAME);
  const task = project.tasks.get(name, project.tasks.openScope || (project.runner.current?.task.scope ?? ""));
  return task.handle ??= handleOf(task, project);
}

/** Tasks declared inside are named "name:task". Namespaces nest. */
export function namespace(name: string, body: () => void): void {
  const { tasks } = projectFor("namespace");
  expect("namespace", "the first argument", name, TASK_NAME);
  expect("namespace", "the body", body, FUNCTION);
  const outer = tasks.openScope;
  tasks.openScope += `${name}:`;
  try {
    callSynchronously("The body of namespace", body);
  } finally {
    tasks.openScope = outer;
  }
}

function shortcut(name: string, caller = name): TaskShortcut {
  const add = (...args: unknown[]): Task => declare(caller, name, args, captureCallSite(add));
  return add;
}

/** Adds to the `configure` task, whose actions are synchronous and hold the checks. Call it before any `env`. */
export const configure: TaskShortcut = shortcut("configure");
/** Adds to the task that runs when the command line names none. */
export const defaultTask: TaskShortcut = shortcut("default", "defaultTask");
/** Adds to the `clean` task, which removes built files. */
export const clean: TaskShortcut = shortcut("clean");
/** Adds to the `distclean` task, which also removes the configuration and the build directory. */
export const distclean: TaskShortcut = shortcut("distclean");
/** Adds to the `install` task, whose actions register `Install` steps. */
export const install: TaskShortcut = shortcut("install");
/** Adds to the `uninstall` task, which removes what `Install` steps wrote. */
export const uninstall: TaskShortcut = shortcut("uninstall");
