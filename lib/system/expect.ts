// Scripts are not type-checked before they run, so each function checks what it is given.
import { RsconsError } from "./errors.ts";
import { didYouMean } from "./suggest.ts";

/** A kind of value, with the words that describe it in an error. */
export type Kind = readonly [expected: string, test: (value: unknown) => boolean];

export const isText = (value: unknown): value is string => typeof value === "string" && !value.includes("\0");
export const isName = (value: unknown): value is string => isText(value) && value !== "";
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Promise);

export const TEXT: Kind = ["a string", isText];
export const NAME: Kind = ["a string that is not empty", isName];
export const FLAG: Kind = ["true or false", (value) => typeof value === "boolean"];
export const FUNCTION: Kind = ["a function", (value) => typeof value === "function"];
export const TEXT_LIST: Kind = ["a list of strings", (value) => Array.isArray(value) && value.every(isText)];
export const NAMES: Kind = ["a string or a list of strings", (value) => [value].flat().every(isName)];

export function wrongArgument(caller: string, expected: string, value: unknown): RsconsError {
  const shown = Deno.inspect(value, { depth: 1, iterableLimit: 10, breakLength: Infinity });
  return new RsconsError(`${caller}: expected ${expected}, but got ${shown}.`);
}

export function expect(caller: string, what: string, value: unknown, [expected, test]: Kind): void {
  if (!test(value)) throw wrongArgument(caller, `${expected} as ${what}`, value);
}

export function checkKeys(caller: string, options: object, known: readonly string[]): void {
  const name = Object.keys(options).find((key) => !known.includes(key));
  if (name === undefined) return;
  const hint = didYouMean(name, known) || ` The options are ${known.join(", ")}.`;
  throw new RsconsError(`${caller}: unknown option '${name}'.${hint}`);
}

/** Each option must be known, and of its kind unless it is undefined. */
export function expectOptions(caller: string, options: unknown, kinds: Readonly<Record<string, Kind>>): void {
  if (!isRecord(options)) throw wrongArgument(caller, "an object of options", options);
  checkKeys(caller, options, Object.keys(kinds));
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined) expect(caller, name, value, kinds[name]);
  }
}

/** Calls a body that must not be async. */
export function callSynchronously(what: string, body: () => unknown): void {
  const result = body();
  if (!(result instanceof Promise)) return;
  // Whatever it goes on to throw comes of this mistake.
  result.catch(() => {});
  throw new RsconsError(`${what} must be synchronous, but it returned a promise. Remove its \`async\`.`);
}
