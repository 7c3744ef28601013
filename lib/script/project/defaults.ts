import type { Builder, Vars } from "../../env/types.ts";
import { copyVars, freshDefaultVars } from "../../env/vars/values.ts";

/** The variables that every environment created afterwards starts from. */
export const defaultVars: Vars = freshDefaultVars();

/** Builders that every environment created afterwards has. */
export const defaultBuilders: Builder[] = [];

function setDefaults(vars: Vars, builders: readonly Builder[]): void {
  for (const name of Object.keys(defaultVars)) if (!Object.hasOwn(vars, name)) delete defaultVars[name];
  Object.assign(defaultVars, vars);
  defaultBuilders.splice(0, Infinity, ...builders);
}

let used = false;

/**
 * Lets a script change the defaults, and returns the function that undoes its changes. Unless rscons is `embedded` in a
 * program that may look at them, that can wait for the next script, which seldom comes.
 */
export function saveDefaults(embedded: boolean): () => void {
  if (!embedded) {
    if (used) setDefaults(freshDefaultVars(), []);
    used = true;
    return () => {};
  }
  const vars = { ...defaultVars }, builders = [...defaultBuilders];
  Object.assign(defaultVars, copyVars(defaultVars));
  return () => setDefaults(vars, builders);
}
