import type { CommandTemplate } from "../../engine/graph/command.ts";
import type { Plan, Step as Node } from "../../engine/graph/step.ts";
import type { EnvScope } from "../scope.ts";
import type { Language, OneOrMany, SomeVars, VarFunction, Vars, VarValue } from "../types.ts";
import { Expander, Literal, type VarSource } from "../vars/expander.ts";
import { varsView } from "../vars/view.ts";

/** What the steps of one call share in one round of planning. */
interface Planning {
  readonly round: number;
  /** The expanded commands; null for one that differs from step to step. */
  readonly templates: Map<unknown, CommandTemplate | null>;
  /** A plan for the objects of one parent and one language. */
  offer: { parent: Node | undefined; language: Language | undefined; plan: Plan } | undefined;
}

/** An environment's variables under those of one builder call. All the steps of that call share it. */
export class CallVars implements VarSource {
  #planning: Planning | undefined;

  constructor(readonly scope: EnvScope, readonly overrides?: SomeVars) {}

  get planning(): Planning {
    const { round } = this.scope.engine.graph;
    return this.#planning?.round === round
      ? this.#planning
      : this.#planning = { round, templates: new Map(), offer: undefined };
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
