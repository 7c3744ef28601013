import { isRecord, wrongArgument } from "../../system/expect.ts";
import { gnuDefaultVars, isListVariable } from "../../toolchains/default_vars.ts";
import type { SomeVars, Vars, VarValue } from "../types.ts";

export function freshDefaultVars(): Vars {
  return gnuDefaultVars() as Vars;
}

/** A value that shares no list with the given one. */
export function copyValue(name: string, value: VarValue): VarValue {
  if (Array.isArray(value)) return copyList(value);
  return typeof value === "string" && isListVariable(name) ? [value] : value;
}

function copyList<T>(list: readonly T[]): T[] {
  return list.map((item) => Array.isArray(item) ? copyList(item) as T : item);
}

export function copyVars<T extends SomeVars>(vars: T): T {
  const copy: Record<string, VarValue> = {};
  for (const name of Object.keys(vars)) copy[name] = copyValue(name, vars[name]);
  return copy as T;
}

export function checkedVars(where: string, vars: unknown): SomeVars {
  // A step or a phony target here is a source that was left outside the list.
  const isPlain = isRecord(vars) && [Object.prototype, null].includes(Object.getPrototypeOf(vars));
  if (!isPlain || (Object.isFrozen(vars) && "phony" in vars)) {
    throw wrongArgument(where, "an object of variables", vars);
  }
  return copyVars(vars as SomeVars);
}

/** Appends lists, and sets the rest. */
export function mergeVars(into: Vars, vars: SomeVars): void {
  for (const name of Object.keys(vars)) {
    const value = copyValue(name, vars[name]), present = copyValue(name, into[name]);
    into[name] = Array.isArray(value) && Array.isArray(present) ? [...present, ...value] : value;
  }
}

/** A value as `dump` shows it. */
export function showValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(showValue).join(", ")}]`;
  if (typeof value === "function") return "(function)";
  return typeof value === "string" ? JSON.stringify(value) : Deno.inspect(value, { breakLength: Infinity });
}

/** The words of one value and then those of another. Either may be a function. */
export function concatenated(first: VarValue, second: VarValue): VarValue {
  const join = (...values: VarValue[]): string[] => values.flatMap((value) => value ?? []) as string[];
  if (typeof first !== "function" && typeof second !== "function") return join(first, second);
  return (context) => join(...[first, second].map((value) => typeof value === "function" ? value(context) : value));
}
