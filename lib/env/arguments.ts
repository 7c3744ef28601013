import { RsconsError } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";

export function wrongArgument(where: string, expected: string, value: unknown): RsconsError {
  const shown = Deno.inspect(value, { depth: 1, iterableLimit: 5, breakLength: Infinity });
  return new RsconsError(`${where}: expected ${expected}, but got ${shown}.`);
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Promise);
}

export function isWords(value: unknown): value is string | readonly string[] {
  return typeof value === "string" || (Array.isArray(value) && value.every((word) => typeof word === "string"));
}

export function checkText(where: string, expected: string, value: unknown): string {
  if (typeof value !== "string") throw wrongArgument(where, expected, value);
  return value;
}

export function checkKeys(where: string, options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new RsconsError(
    `${where}: unknown option '${unknown}'.${didYouMean(unknown, known) || ` Expected ${known.join(", ")}.`}`,
  );
}
