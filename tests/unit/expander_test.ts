import { assert, assertEquals, assertThrows } from "@std/assert";
import { asTemplate, Expander, Literal } from "../../lib/env/vars/expander.ts";
import { RsconsError } from "../../lib/system/errors.ts";
import { expanderOf } from "./expander_of.ts";
import { awkwardWord, fc, holds, noise, textOf } from "./property.ts";

const NAMES = ["A", "B", "C", "D:d"];

/** A word as a list of pieces, each plain text or a reference to one of `names`. */
function pieces(names: string[]) {
  const text = textOf("ab -$}{", { minLength: 1, maxLength: 3 }).map((text) => ({ text: `<${text}>` }));
  return fc.array(fc.oneof(text, fc.constantFrom("UNSET", ...names).map((name) => ({ name }))), { maxLength: 3 });
}

const written = (word) => word.map(({ text, name }) => name ? `\${${name}}` : asTemplate(text)).join("");

/** The rules, stated directly on pieces: no parsing and no memory. */
function modelWords(word, lists): string[] {
  if (word.length === 1 && word[0].name === "UNSET") return [];
  if (word.length === 0) return [""];
  const choices = ({ text, name }) => name ? lists[name]?.flatMap((each) => modelWords(each, lists)) ?? [""] : [text];
  return word.map(choices).reduce((heads, tails) => heads.flatMap((head) => tails.map((tail) => head + tail)));
}

Deno.test("expansion agrees with a direct statement of its rules", () => {
  const listsFrom = (i: number) => fc.array(pieces(i < 2 ? NAMES.slice(2) : []), { maxLength: 2 });
  const variables = fc.record(Object.fromEntries(NAMES.map((name, i) => [name, listsFrom(i)])));
  return holds(fc.property(variables, pieces(NAMES), fc.boolean(), (lists, word, asFunctions) => {
    const value = (list) => asFunctions ? () => list.map(written) : list.map(written);
    const vars = Object.fromEntries(NAMES.map((name) => [name, value(lists[name])]));
    assertEquals(expanderOf(vars).words(written(word)), modelWords(word, lists));
  }));
});

Deno.test("any text comes through unchanged, as a literal or once escaped", () =>
  holds(fc.property(fc.oneof(awkwardWord, textOf("${}A")), (text) => {
    const expander = expanderOf({ A: "wrong", LITERAL: new Literal([text]), ESCAPED: asTemplate(text) });
    assertEquals(expander.words([asTemplate(text), "${LITERAL}", "<${ESCAPED}>"]), [text, text, `<${text}>`]);
  })));

Deno.test("random variables give words or a clear error", () => {
  const template = fc.oneof(noise, textOf([..."${}A", "${A}", "${B}", "$${"], { maxLength: 5 }));
  const value = fc.oneof(template, fc.array(template, { maxLength: 3 }), fc.anything());
  return holds(fc.property(template, fc.record({ A: value, B: value }), (text, vars) => {
    try {
      assert(expanderOf(vars).words(text).every((word) => typeof word === "string" && !word.includes("\0")));
    } catch (error) {
      if (!(error instanceof RsconsError)) throw error;
    }
  }));
});

function chainOf(length: number, link: (next: string) => unknown, last: unknown): Expander {
  const links = Array.from({ length }, (_, i) => [`V${i}`, link(`\${V${i + 1}}`)]);
  return expanderOf({ ...Object.fromEntries(links), [`V${length}`]: last });
}

Deno.test("variables that double, or lead ever deeper, end in an error and not in a hang", () => {
  assertThrows(() => chainOf(60, (next) => [next, next], "x").words("${V0}"), RsconsError, "1,000,000 words");
  assertThrows(() => chainOf(60, (next) => next + next, "x").words("${V0}"), RsconsError, "128 MB");
  assertThrows(() => chainOf(50_000, (next) => next, "x").words("${V0}"), RsconsError, "V0 leads through");
  assertEquals(chainOf(60, (next) => [next, next], []).words("${V0}"), []);
});

Deno.test("a default list that is unset leaves no bare option behind", () => {
  assertEquals(expanderOf({ CPPPATH: null }).words(["-I${CPPPATH}", "-l${LIBS}", "-X${OTHER}"]), ["-X"]);
});
