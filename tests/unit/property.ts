import * as fc from "npm:fast-check@5.0.1";

export { fc };

const SEED = 20_240_229;

/** Asserts a property on the same cases in every run. */
export function holds<Values>(property: fc.Property<Values>, numRuns = 500): Promise<void> {
  return fc.assert(property, { seed: SEED, numRuns });
}

/** The same random values in every run, for a test that hands them to a real tool all at once. */
export function sample<Value>(values: fc.Arbitrary<Value>, numRuns: number): Promise<Value[]> {
  return fc.sample(values, { seed: SEED, numRuns });
}

/** Text made of the given pieces. */
export function textOf(pieces: Iterable<string>, limits: { minLength?: number; maxLength?: number } = {}) {
  return fc.string({ unit: fc.constantFrom(...pieces), maxLength: 12, size: "max", ...limits });
}

/** Random bytes, read as a file's text would be. */
export const noise = fc.uint8Array({ maxLength: 200, size: "max" }).map((bytes) => new TextDecoder().decode(bytes));

/** Words full of what shells and tools treat specially. */
export const awkwardWord = textOf("ab-= \t\n'\"\\$`#*?[]{}~!&|;<>()%^@,:é漢😀");
