import type { CommandTemplate } from "../../engine/graph/command.ts";
import type { EnvScope } from "../scope.ts";
import type { Builder, Register, Step } from "../types.ts";

const builtInBuilders = new WeakSet<Builder>();

export function builtIn(builder: Builder): Builder {
  builtInBuilders.add(builder);
  return builder;
}

export function isBuiltIn(builder: Builder): boolean {
  return builtInBuilders.has(builder);
}

/** A built-in builder may have a last word when the build starts. `S` is the whole of a step. */
export interface BuiltInBuilder<S> extends Builder {
  /** Hooks do not see its steps, which only serve another. */
  skipsHooks?: boolean;
  /** Called after the step's hooks, and before any step of the build is planned. */
  afterHooks?(step: S): void;
  /** Tells whether its `run` has anything left to do. */
  plan?(step: S): boolean;
  /** Has the last word on the expanded command. */
  refine?(step: S, template: CommandTemplate): CommandTemplate;
  /** Whether `command` and `refine` do the same for all the objects of this one's parent and language. */
  plansAlike?(step: S): boolean;
  /** The outputs that planning will add, for `clean`, which plans nothing. */
  lateOutputs?(step: S): string[];
  /** Makes the environment's method, if that takes other arguments than a target, sources and variables. */
  method?(register: Register, scope: EnvScope): (...args: never[]) => Step;
}
