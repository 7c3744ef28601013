import { assertEquals, assertThrows } from "@std/assert";
import { Literal } from "../../lib/env/vars/expander.ts";
import { expandShellLine } from "./shell_line.ts";
import { expandShellTemplate } from "../../lib/env/vars/shell_template.ts";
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

e2e("a value that spells the end of its here-document does not end it", async (p) => {
  for (const [word, V] of [["END", "a\nEND\nb"], ["END", "END"], ["'END'", "END"]]) {
    assertEquals(await p.exec("sh", "-c", expandShellLine(`cat <<${word}\n\${V}\nEND`, expanderOf({ V }))), `${V}\n`);
  }
});

Deno.test("a line is known by its values in their places, also when it runs with them in variables", () => {
  const expand = (V: string) => expandShellTemplate('echo "$(cat ${V})"', expanderOf({ V }));
  assertEquals(expand("a.c"), { text: 'echo "$(cat a.c)"' });
  assertEquals(expand("a b"), {
    text: `echo "$(cat 'a b')"`,
    script: `_rscons1='a b'; echo "$(cat \${_rscons1+"$_rscons1"})"`,
  });
});

Deno.test("a name is refused where the shell would evaluate it and no quoting is certain to help", () => {
  const expander = expanderOf({ _SOURCES: new Literal(["a[$(id)]"]) });
  assertThrows(() => expandShellLine("echo $((${_SOURCES}))", expander), RsconsError, "arithmetic");
  assertThrows(() => expandShellLine("sh -c 'echo $(cat ${_SOURCES})'", expander), RsconsError, "as an argument");
});

Deno.test("a variable of the script's own may be the program that sh -c runs", () => {
  assertEquals(expandShellLine("sh -c '${RUN}'", expanderOf({ RUN: "a | b" })), "sh -c 'a | b'");
});

Deno.test("a line without references is left as it is, whatever it holds", () =>
  holds(
    fc.property(fc.oneof(noise, textOf([..."ab \t\n'\"\\$`#()<-", "<<"], { maxLength: 20 })), (text) => {
      if (!text.includes("${")) assertEquals(expandShellLine(text, expanderOf({})), text);
    }),
    2000,
  ));
