import { assertEquals, assertThrows } from "@std/assert";
import { Literal } from "../../lib/env/vars/expander.ts";
import { expandShellLine } from "../../lib/env/vars/shell_template.ts";
import { RsconsError } from "../../lib/system/errors.ts";
import { e2e } from "../support/mod.ts";
import { expanderOf } from "./expander_of.ts";
import { awkwardWord, fc, holds, noise, sample, textOf } from "./property.ts";

/** Lines that each print `<`, the value that `@` refers to, and `>`. */
const PLACES = [
  "printf %s \\<@\\>",
  'printf %s "<@>"',
  "printf %s '<@>'",
  "x=@; printf '<%s>' \"$x\"",
  "e=; printf %s \\<$e@\\>",
  'e=; printf %s "<$e@>"',
  'printf %s "$(printf %s \\<@\\>)"',
  'printf %s "$( (printf %s "<@") )>"',
  'x=`printf %s \\<@\\>`; printf %s "$x"',
  'x=`printf %s "<@>"`; printf %s "$x"',
  "printf %s \"`printf '<%s>' @`\"",
  ": \\' \"'\" '\"' '\\' \"\\\"\" a#b; printf '<%s>' @",
  "# it's a comment about @\nprintf '<%s>' @",
  ": $((1 << 2))\nprintf '<%s>' @",
  "case a in a) printf '<%s>' @;; esac",
  "head -c -1 <<END\n<@>\nEND",
  "head -c -1 <<'END'\n<@>\nEND",
  "head -c -1 <<END\n$(printf '<%s>' @)\nEND",
  ": <<-ONE <<\\TWO\nit's\n\tONE\n\"\nTWO\nprintf '<%s>' @",
];

for (const shell of ["sh", "bash"]) {
  e2e(`a value reaches ${shell} as text wherever it stands in a line`, { tools: [shell] }, async (p) => {
    const values = await sample(awkwardWord, 25);
    for (const place of PLACES) {
      const line = (value) => expandShellLine(place.replaceAll("@", "${V}"), expanderOf({ V: new Literal([value]) }));
      p.write({ script: values.map((value) => `${line(value)}\nprintf '\\0'\n`).join("") });
      assertEquals((await p.exec(shell, "script")).split("\0").slice(0, -1), values.map((v) => `<${v}>`), place);
    }
  });
}

Deno.test("a list multiplies a shell word, and is joined inside quotes", () => {
  const line = expandShellLine(
    'cc -I${L}/x "${L}"|wc -l${NONE} ${UNSET}>$${OUT}',
    expanderOf({ L: ["a", "b c"], NONE: [] }),
  );
  assertEquals(line, `cc -Ia/x -I'b c'/x "a b c"|wc  >\${OUT}`);
});

Deno.test("a value that would end its here-document is an error", () => {
  assertThrows(() => expandShellLine("cat <<END\n${V}\nEND", expanderOf({ V: "a\nEND\nb" })), RsconsError, "END");
});

Deno.test("a line without references is left as it is, whatever it holds", () =>
  holds(
    fc.property(fc.oneof(noise, textOf([..."ab \t\n'\"\\$`#()<-", "<<"], { maxLength: 20 })), (text) => {
      if (!text.includes("${")) assertEquals(expandShellLine(text, expanderOf({})), text);
    }),
    2000,
  ));
