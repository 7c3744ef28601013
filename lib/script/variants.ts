import { RsconsError } from "../system/errors.ts";
import { callSynchronously, expect, expectOptions, FLAG, FUNCTION, isName, type Kind, NAME } from "../system/expect.ts";
import { projectFor } from "./project/current.ts";

const VARIANT_NAME: Kind = [
  'a name with no comma, and no "+" or "-" in front',
  (name) => isName(name) && !/^[-+\s]|,|\s$/.test(name),
];
const KEY: Kind = ["a string or null", (key) => key === null || isName(key)];

/**
 * Declares a variant and tells whether it is enabled; inside `withVariants`, tells whether it is the active one.
 * It is enabled unless `default` is false, and adds `key`, by default its name, to the names of environments.
 */
export function variant(name: string, options: { default?: boolean; key?: string | null } = {}): boolean {
  const { variants } = projectFor("variant");
  expect("variant", "the first argument", name, VARIANT_NAME);
  expectOptions("variant", options, { default: FLAG, key: KEY });
  const known = variants.byName.get(name);
  if (variants.active) {
    if (!known) throw new RsconsError(variants.unknown(name));
    return variants.active.includes(known);
  }
  if (known) {
    throw new RsconsError(
      `The variant '${name}' is declared already. Outside withVariants, ask with variantEnabled.\n` +
        `Hooks and actions run after withVariants has ended: for those, keep variant("${name}") in a constant.`,
    );
  }
  variants.declare({ name, byDefault: options.default ?? true, key: options.key === undefined ? name : options.key });
  return variants.isEnabled(name);
}

/** The variants declared inside are alternatives: `withVariants` takes one from each group. */
export function variantGroup(body: () => void): void;
/** The same, with a name for `-T` to show. */
export function variantGroup(name: string, body: () => void): void;
export function variantGroup(...args: unknown[]): void {
  const { variants } = projectFor("variantGroup");
  const [name, body] = (typeof args[0] === "function" ? [undefined, args[0]] : args) as [
    string | undefined,
    () => void,
  ];
  if (name !== undefined) expect("variantGroup", "the name", name, NAME);
  expect("variantGroup", "the body", body, FUNCTION);
  if (variants.openGroup || variants.active) {
    throw new RsconsError(`variantGroup cannot be used inside ${variants.active ? "withVariants" : "another group"}.`);
  }
  variants.openGroup = variants.groups.find((group) => name !== undefined && group.name === name) ??
    { name, variants: [] };
  try {
    callSynchronously("The body of variantGroup", body);
  } finally {
    variants.openGroup = undefined;
  }
}

/** Whether a variant is enabled, by default or with `-e`. False for a name that is not declared. */
export function variantEnabled(name: string): boolean {
  expect("variantEnabled", "the name", name, NAME);
  return projectFor("variantEnabled").variants.isEnabled(name);
}

/** Calls the body once for each combination of enabled variants. Environments made there must be named. */
export function withVariants(body: () => void): void {
  const { variants, passive } = projectFor("withVariants");
  expect("withVariants", "the body", body, FUNCTION);
  if (variants.active) throw new RsconsError("withVariants cannot be nested.");
  if (variants.groups.length === 0) {
    throw new RsconsError('withVariants needs variants. Declare them first: variant("debug").');
  }
  const empty = variants.groups.find((group) => !group.variants.some(({ name }) => variants.isEnabled(name)));
  // Listing the variants, or cleaning, must not take a choice of them.
  if (empty && !passive) {
    variants.checkChoice();
    const where = empty.name === undefined ? "a group" : `group '${empty.name}'`;
    const names = empty.variants.map(({ name }) => name).join(", ");
    throw new RsconsError(`No variant is enabled in ${where}. Enable one of these with -e: ${names}.`);
  }
  try {
    for (const combination of variants.combinations()) {
      variants.active = combination;
      callSynchronously("The body of withVariants", body);
    }
  } finally {
    variants.active = undefined;
  }
}
