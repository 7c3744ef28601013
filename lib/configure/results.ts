import type { SomeVars, Vars } from "../env/types.ts";
import { copyVars, mergeVars } from "../env/vars/values.ts";
import { warn } from "../system/output.ts";
import { didYouMean } from "../system/suggest.ts";

interface Result {
  /** The name under which an environment asks for it. */
  use: string | undefined;
  how: "set" | "append";
  vars: SomeVars;
}

/** The variables that the checks have stored, in order. */
export class Results {
  readonly #all: Result[] = [];
  /** The `use` names that checks have given, whether or not they stored anything. */
  readonly #names = new Set<string>();
  readonly #warned = new Set<string>();
  /** Every check has run, so that a name that none gave is a mistake. */
  complete = false;

  mention(use: string | false | undefined): void {
    if (use) this.#names.add(use);
  }

  store(how: Result["how"], vars: SomeVars, use: string | false | undefined): void {
    this.mention(use);
    if (use !== false) this.#all.push({ use, how, vars: copyVars(vars) });
  }

  /** Applies the results stored under one name, or under none. */
  apply(into: Vars, use: string | undefined): void {
    if (use !== undefined) this.#warnIfUnknown(use);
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

  #warnIfUnknown(use: string): void {
    if (!this.complete || this.#names.has(use) || this.#warned.has(use)) return;
    this.#warned.add(use);
    warn(`an environment has use: "${use}", but no check has that name as its use.${didYouMean(use, this.#names)}`);
  }
}
