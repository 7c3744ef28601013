import { freshDefaultVars } from "../env/defaults.ts";
import type { Builder, Vars } from "../env/types.ts";
import { copyVars } from "../env/vars.ts";

/** The variables that every environment created afterwards starts from. */
export const defaultVars: Vars = freshDefaultVars();

/** Builders that every environment created afterwards has. */
export const defaultBuilders: Builder[] = [];

/** Lets a script change the defaults, and returns the function that undoes its changes. */
export function lendDefaults(): () => void {
  const vars = { ...defaultVars }, builders = [...defaultBuilders];
  Object.assign(defaultVars, copyVars(defaultVars));
  return () => {
    for (const name of Object.keys(defaultVars)) if (!Object.hasOwn(vars, name)) delete defaultVars[name];
    Object.assign(defaultVars, vars);
    defaultBuilders.splice(0, Infinity, ...builders);
  };
}
