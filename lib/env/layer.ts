import type { CommandTemplate } from "../engine/command.ts";
import { Expander, Literal, type Source } from "./expander.ts";
import type { Place } from "./place.ts";
import type { OneOrMany, SomeVars, VarFunction, Vars, VarValue } from "./types.ts";
import { varsView } from "./vars_view.ts";

/** An environment's variables under those of one builder call. All the steps of that call share it. */
export class Layer implements Source {
  #templates = new Map<unknown, CommandTemplate | null>();
  #round = -1;

  constructor(readonly place: Place, readonly overrides?: SomeVars) {}

  /** The commands expanded in the present round of planning; null for one that differs from step to step. */
  get templates(): Map<unknown, CommandTemplate | null> {
    const { round } = this.place.host.engine.graph;
    if (this.#round !== round) this.#templates = new Map();
    this.#round = round;
    return this.#templates;
  }

  names(): string[] {
    return Object.keys({ ...this.place.env.vars, ...this.overrides });
  }

  lookUp(name: string): VarValue | Literal {
    const { overrides, place } = this;
    if (overrides && Object.hasOwn(overrides, name)) return overrides[name];
    if (Object.hasOwn(place.env.vars, name)) return place.env.vars[name];
    const value = name === "prefix" || name.includes(":") ? place.host.variable(name) : undefined;
    return value === undefined || value === null ? undefined : new Literal([String(value)]);
  }

  call(value: VarFunction): unknown {
    const { env } = this.place;
    return value({ env, vars: this.overrides ? varsView(this, new Map()) : env.vars as Vars });
  }

  rooted(path: string): string {
    return this.place.rooted(path);
  }

  words(template: OneOrMany<string>): string[] {
    return new Expander(this).words(template);
  }
}
