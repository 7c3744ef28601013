import type { Values } from "../../env/types.ts";
import { isRecord, isText, wrongArgument } from "../../system/expect.ts";

export type Value = Values[string];

export function isDefined(value: Value): value is string | number | true {
  return value !== false && value !== null && value !== undefined;
}

export function textOf(value: string | number | true): string {
  return value === true ? "1" : String(value);
}

/** A copy, so that the script may go on to change its object. A name with no value stays, as null. */
export function checkedValues(caller: string, values: unknown): ReadonlyMap<string, Value> {
  const isPlain = isRecord(values) && [Object.prototype, null].includes(Object.getPrototypeOf(values));
  if (!isPlain) throw wrongArgument(caller, "an object of values", values);
  return new Map(
    Object.entries(values).map(([name, value]): [string, Value] => {
      if (isText(value) || typeof value === "boolean" || Number.isFinite(value)) return [name, value as Value];
      if (value === null || value === undefined) return [name, null];
      throw wrongArgument(caller, `a string, a number, true or false as ${name}`, value);
    }),
  );
}
