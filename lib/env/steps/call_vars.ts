import type { CommandTemplate } from "../../engine/graph/command.ts";
import type { EnvScope } from "../scope.ts";
import type { OneOrMany, SomeVars, VarFunction, Vars, VarValue } from "../types.ts";
import { Expander, Literal, type VarSource } from "../vars/expander.ts";
import { varsView } from "../vars/view.ts";

/** An environment's variables under those of one builder call. All the steps of that call share it. */
export class CallVars implements VarSource {
  #templates = new Map<unknown, CommandTemplate | null>();
  #round = -1;

  constructor(readonly scope: EnvScope, readonly overrides?: SomeVars) {}

  /** The commands expanded in the present round of planning; null for one that differs from step to step. */
  get templates(): Map<unknown, CommandTemplate | null> {
    const { round } = this.scope.engine.graph;
    if (this.#round !== round) this.#templates = new Map();
    this.#round = round;
    return this.#templates;
  }

  names(): string[] {
    return Object.keys({ ...this.scope.env.vars, ...this.overrides });
  }

  lookUp(name: string): VarValue | Literal {
    const { overrides, scope } = this;
    if (overrides && Object.hasOwn(overrides, name)) return overrides[name];
    if (Object.hasOwn(scope.env.vars, name)) return scope.env.vars[name];
    const value = scope.host.variable(name);
    return value === undefined || value === null ? undefined : new Literal([String(value)]);
  }

  call(value: VarFunction): unknown {
    const { env } = this.scope;
    return value({ env, vars: this.overrides ? varsView(this, new Map()) : env.vars as Vars });
  }

  rooted(path: string): string {
    return this.scope.rooted(path);
  }

  words(template: OneOrMany<string>): string[] {
    return new Expander(this).words(template);
  }
}
