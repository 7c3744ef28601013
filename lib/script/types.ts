import type { Nested, OneOrMany } from "../env/types.ts";

/** A parameter's value: text, a flag's state, or `null` for none. */
export type ParamValue = string | boolean | null;

/** Parameters' values by name. */
export type Params = Readonly<Record<string, ParamValue>>;

/** The fifth argument of `param`. */
export interface ParamOptions {
  /** The task does not run unless a value is given, handed down by `needs`, or remembered by configure. */
  required?: boolean;
  /** The only values allowed. */
  choices?: readonly string[];
}

/** A task's parameter, as `param` makes it. */
export interface Param<Name extends string = string, Value extends ParamValue = ParamValue>
  extends Readonly<ParamOptions> {
  /** What follows `--` on the command line. */
  readonly name: Name;
  /** The default. */
  readonly value: Value;
  /** False for a flag. */
  readonly takesArg: boolean;
  /** What `-T` shows. */
  readonly description: string;
}

type Declared<P> = P extends readonly (infer Each extends Param)[] ? Each : Extract<P, Param>;

/** The parameters declared in the same call, by name and type. `task.params` has the others too. */
export type ParamsOf<P> = [P] extends [never] ? Params : { readonly [Q in Declared<P> as Q["name"]]: Q["value"] };

/** What a declaration adds to a task. */
export interface TaskOptions<P extends OneOrMany<Param> = OneOrMany<Param>> {
  /** What `-T` shows. A task without it is listed only with `-A`. */
  desc?: string;
  /** Tasks to run first. */
  depends?: OneOrMany<string>;
  /** Another spelling of `depends`. */
  deps?: OneOrMany<string>;
  /** Its `depends` run side by side. */
  parallel?: boolean;
  /** Patterns as for `glob`. The actions are skipped while these files, and the outputs, are as they left them. */
  inputs?: Nested<string>;
  /** Patterns for the files that the actions write. */
  outputs?: Nested<string>;
  /** Parameters, made with `param`. */
  params?: P;
  /** With false, the task neither configures nor builds the top-level steps. A top-level `env` still configures. */
  autoconf?: boolean;
}

/** A task, as its actions and `getTask` see it. */
export interface Task {
  /** The full name, with its namespaces. */
  readonly name: string;
  /** The values of its parameters, and of those handed down by `needs`. */
  readonly params: Params;
  /** The words after `--` on the command line, or those handed down by `needs`. */
  readonly args: readonly string[];
  /** One parameter's value; an unknown name is an error. */
  get(param: string): ParamValue;
  /**
   * Runs other tasks now, handing them this task's params and args. "db:*" names a whole namespace. They run one after
   * another, or with `parallel` side by side.
   */
  needs(
    tasks: OneOrMany<string>,
    overrides?: { params?: Params; args?: readonly string[]; parallel?: boolean },
  ): Promise<void>;
}

/** What a task does. It may be async; the steps that it registers are built when it ends. */
export type Action<Values = Params> = (task: Task, params: Values) => unknown;

/** Adds to one of the built-in tasks, as `task` with that name does. */
export interface TaskShortcut {
  (action?: Action): Task;
  <P extends OneOrMany<Param> = never>(options: TaskOptions<P>, action?: Action<ParamsOf<P>>): Task;
}
