import type { SomeVars, Vars } from "../env/types.ts";
import { copyVars, mergeVars } from "../env/vars/values.ts";

interface Result {
  /** The name under which an environment asks for it. */
  use: string | undefined;
  how: "set" | "append";
  vars: SomeVars;
}

/** The variables that the checks have stored, in order. */
export class Results {
  readonly #all: Result[] = [];

  store(how: Result["how"], vars: SomeVars, use: string | false | undefined): void {
    if (use !== false) this.#all.push({ use, how, vars: copyVars(vars) });
  }

  /** Applies the results stored under one name, or under none. */
  apply(into: Vars, use: string | undefined): void {
    for (const result of this.#all) {
      if (result.use !== use) continue;
      if (result.how === "append") mergeVars(into, result.vars);
      else Object.assign(into, copyVars(result.vars));
    }
  }

  /** Whether a result that is unnamed, or has this name, sets a variable. */
  sets(name: string, use: string | false | undefined): boolean {
    return this.#all.some((result) => (result.use === undefined || result.use === use) && name in result.vars);
  }
}
