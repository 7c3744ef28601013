import { RsconsError } from "../system/errors.ts";
import { wrongArgument } from "../system/expect.ts";

export function isWords(value: unknown): value is string | readonly string[] {
  return typeof value === "string" || (Array.isArray(value) && value.every((word) => typeof word === "string"));
}

export function checkText(where: string, expected: string, value: unknown): string {
  if (typeof value !== "string") throw wrongArgument(where, expected, value);
  return value;
}

/** For a function that nothing will wait for. */
export function checkSynchronous<T>(where: string, value: T): T {
  if (typeof value !== "function") throw wrongArgument(where, "a function", value);
  if (Object.prototype.toString.call(value) !== "[object AsyncFunction]") return value;
  throw new RsconsError(`${where}: expected a synchronous function. Only a builder's run may be async.`);
}
