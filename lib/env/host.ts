import type { Engine } from "../engine/engine.ts";
import type { Releasable } from "../system/releasable.ts";
import type { Builder, Environment, Language, Setup, Vars } from "./types.ts";

/** What an environment needs of the project around it. */
export interface EnvHost {
  readonly engine: Engine;
  /** How environments keep hold of the project, since a script's exports may keep them for ever. */
  readonly reference: Releasable<EnvHost>;
  /** Where two claim a suffix, the later wins. */
  readonly languages: Language[];
  /** Whether the built-in `--strip` of `install` is given. */
  readonly stripsInstalled: boolean;
  /** Inside `withVariants`, the names of the active variants between commas. */
  readonly activeVariants: string | undefined;
  builders(): readonly Builder[];
  /** Called before each environment is made. Returns its name with the keys of the active variants. */
  admit(name: string | undefined): string | undefined;
  startingVars(): Vars;
  applyUse(vars: Vars, use: readonly string[]): void;
  /** The value of `task:param` or `prefix`. */
  variable(name: string): string | boolean | null | undefined;
  created(env: Environment, setup?: Setup): void;
  /** Runs a shell command and returns what it printed. */
  capture(command: string): string;
}
