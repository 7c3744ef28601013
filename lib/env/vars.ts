import { isRecord, wrongArgument } from "../system/expect.ts";
import { isListVariable } from "./defaults.ts";
import type { SomeVars, Vars, VarValue } from "./types.ts";

/** A value that shares no list with the given one. */
export function copyValue(name: string, value: VarValue): VarValue {
  return Array.isArray(value) ? [...value] : typeof value === "string" && isListVariable(name) ? [value] : value;
}

export function copyVars<T extends SomeVars>(vars: T): T {
  const copy: Record<string, VarValue> = {};
  for (const name of Object.keys(vars)) copy[name] = copyValue(name, vars[name]);
  return copy as T;
}

export function checkedVars(where: string, vars: unknown): SomeVars {
  if (!isRecord(vars)) throw wrongArgument(where, "an object of variables", vars);
  return copyVars(vars as SomeVars);
}

/** Appends lists, and sets the rest. */
export function mergeVars(into: Vars, vars: SomeVars): void {
  for (const name of Object.keys(vars)) {
    const value = copyValue(name, vars[name]), present = copyValue(name, into[name]);
    into[name] = Array.isArray(value) && Array.isArray(present) ? [...present, ...value] : value;
  }
}
