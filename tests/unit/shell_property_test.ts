// Generated templates and names against real shells. A template is built from the inside out, so the text that it must
// print is known without parsing it.
import { Literal } from "../../lib/env/vars/expander.ts";
import { expandShellLine } from "./shell_line.ts";
import { RsconsError } from "../../lib/system/errors.ts";
import { assert, assertEquals, e2e, type Project, type Random, seededRandom } from "../support/mod.ts";
import { expanderOf } from "./expander_of.ts";

const VALUE = "${_SOURCES}";

/** Each would make a file `RAN` if some shell read it as code. */
const CODE = ["$(:>RAN)", "`:>RAN`", ";:>RAN;", "\n:>RAN\n", "a[$(:>RAN)]", "|:>RAN", "${x:=$(:>RAN)}"];
const OTHER_PIECES = [..."ab2 \t\n'\"\\$`#*?[]{}()~!&=,é漢", "END", "\nEND\n", "\nE0\n", "\\\n", "esac", ";;", "\x01"];

function nameFrom(random: Random): string {
  return Array.from({ length: 1 + random.int(4) }, () => random.pick(random.chance(0.4) ? CODE : OTHER_PIECES)).join(
    "",
  );
}

/** Commands that print nothing, and are hard to read. */
const NOISE = [
  ": \\' \"'\" '\"' a#b",
  "# it's \"odd\n:",
  ": $((1 << 2))",
  ': "$${U:-"it\'s"}" $${#U} $${U#\\\'}',
  ": <<'N'\nit's $( \"\nN\n:",
  ': "$(case x in (y) ;; x) echo "\'";; esac)"',
  ": case esac",
];

/** Commands that print `<`, the value and `>`. */
const PRINTS = [
  `printf %s \\<${VALUE}\\>`,
  `printf %s "<${VALUE}>"`,
  `printf %s '<${VALUE}>'`,
  `x=${VALUE}; printf '<%s>' "$x"`,
  `printf '<%s>' $\${U:-${VALUE}}`,
  `printf '<%s>' "$\${U:-${VALUE}}"`,
  `printf '<%s>' "$\${U:-"${VALUE}"}"`,
  `printf '<%s>' $\${U:-"$\${U:-${VALUE}}"}`,
  `x=${VALUE}.; printf '<%s%s>' "$\${x%.}" "$\${U#${VALUE}}"`,
  `for x in ${VALUE}; do printf '<%s>' "$x"; done`,
  `case ${VALUE} in ${VALUE}) printf '<%s>' ${VALUE};; esac`,
  `sh -c 'printf "<%s>" ${VALUE}'`,
  `sh -c 'printf %s "<${VALUE}>"'`,
  `sh -c "printf %s '<${VALUE}>'"`,
  `sh -c 'printf "<%s>" "$1"' sh ${VALUE}`,
  `eval printf %s "'<${VALUE}>'"`,
  `head -c -1 <<END\n<${VALUE}>\nEND\n:`,
  `head -c -1 <<'END'\n<${VALUE}>\nEND\n:`,
  `tail -n +2 <<-"E N"|head -c -1\n\t$( \\ '\n\t<${VALUE}>\n\tE N\n:`,
];

/** A command that prints what the given one does. */
function wrapped(random: Random, command: string, depth: number): string {
  const choices = [
    `printf %s "$( ${command} )"`,
    `printf %s "$\${U:-"$( ${command} )"}"`,
    `y=$( ${command} ); printf %s "$y"`,
    `case x in x) ${command};; esac`,
    `case x in (y) :;; (x) ${command};; esac`,
    `( ${command} )`,
    `if true; then ${command}; fi`,
    `f${depth}() { ${command}; }; f${depth}`,
    `${random.pick(NOISE)}; ${command}`,
  ];
  // The template's own backslashes and backquotes would need escaping here.
  if (!/[\\`]|<</.test(command)) {
    choices.push(`y=\`${command}\`; printf %s "$y"`, `head -c -1 <<E${depth}\n$( ${command} )\nE${depth}\n:`);
  }
  return random.pick(choices);
}

const expanded = (template: string, name: string): string =>
  expandShellLine(template, expanderOf({ _SOURCES: new Literal([name]) }));

/** Runs each line in a subshell, where a syntax error harms no other, and gives what each printed. */
async function runEach(p: Project, shell: string[], lines: string[]): Promise<string[]> {
  lines.forEach((line, i) => p.write({ [`lines/${i}`]: line }));
  const loop = `for i in $(seq 0 ${lines.length - 1}); do (. lines/$i) < /dev/null 2>&1; printf '\\0'; done`;
  const output = await p.exec(shell[0], ...shell.slice(1), "-c", loop);
  return output.split("\0").slice(0, -1);
}

/** RSCONS_SHELL_CASES=20000 makes a longer search. */
const CASES = Number(Deno.env.get("RSCONS_SHELL_CASES") ?? 250);

for (const [seed, shell] of [["sh"], ["bash"], ["bash", "--posix"]].entries()) {
  const tools = [shell[0]];

  e2e(`names stay text in generated templates under ${shell.join(" ")}`, { tools }, async (p) => {
    const random = seededRandom(seed + 1), cases: { line: string; name: string; template: string }[] = [];
    while (cases.length < CASES) {
      let template = random.pick(PRINTS);
      for (let depth = random.int(4); depth > 0; depth--) template = wrapped(random, template, depth);
      // Inside `$(…)`, bash 5.2 loses the first `;` after a here-document.
      if (template.includes("<<")) template = template.replace(/(?<!;); /g, "\n");
      const name = nameFrom(random);
      try {
        cases.push({ line: expanded(template, name), name, template });
      } catch (error) {
        assert(error instanceof RsconsError && template.includes("((") && name.includes("["), `${template}: ${error}`);
      }
    }
    const printed = await runEach(p, shell, cases.map(({ line }) => line));
    cases.forEach(({ line, name, template }, i) => assertEquals(printed[i], `<${name}>`, `${template}\n---\n${line}`));
    assert(!p.exists("RAN"));
  });

  e2e(`a name is never run by ${shell.join(" ")}, whatever pieces a template is made of`, { tools }, async (p) => {
    const pieces = [
      ..."'\"`()\\\n;#} ",
      ...["$(", "$((", "))", "((", "$${U:-", "$${U#", "$${U:", "$${a[", "]", "$'", "$[", "case x in x)", ";; esac"],
      ...["<<END\n", "<<'END'\n", "\nEND\n", ": ", ": ", "[[ 1 -eq ", " ]]", VALUE, VALUE, VALUE, VALUE],
    ];
    const random = seededRandom(seed + 11), lines: string[] = [];
    for (let n = 0; n < CASES * 2; n++) {
      const some = (): string => Array.from({ length: random.int(4) }, () => random.pick(pieces)).join("");
      try {
        lines.push(expanded(`: ${some()}${VALUE}${some()}`, nameFrom(random)));
      } catch (error) {
        assert(error instanceof RsconsError, String(error));
      }
    }
    assert(lines.length > CASES * 1.5);
    const checked = lines.map((line) => `trap '[ ! -e RAN ] || { rm RAN; echo "<<ran>>"; }' EXIT\n${line}`);
    const printed = await runEach(p, shell, checked);
    assertEquals(lines.filter((_, i) => printed[i].endsWith("<<ran>>\n")), []);
    assertEquals([printed.length, p.exists("RAN")], [lines.length, false]);
  });
}
