import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import { CommandLine } from "../../lib/cli/options/command_line.ts";
import { helpText } from "../../lib/cli/options/help.ts";
import { OPTIONS, spellingsOf } from "../../lib/cli/options/table.ts";
import { UsageError } from "../../lib/system/errors.ts";

const read = (text: string) => new CommandLine().read(text.split(" "));

Deno.test("short options bundle, and take a value joined or apart", () => {
  const line = read("-kvj4 -e-debug -b out -t a --target=b --target c");
  assert(line.has("keepGoing") && line.has("verbose"));
  assertEquals([line.value("jobs"), line.value("variants"), line.value("build")], ["4", "-debug", "out"]);
  assertEquals(line.values("target"), ["a", "b", "c"]);
  assertEquals(read("-e -debug").value("variants"), "-debug");
});

Deno.test("after a task a long option is its parameter, and a short one is still global", () => {
  const line = read("--explain one --verbose --x=a=b -j2 two --empty= -- -k --y");
  assertEquals(line.tasks, [
    { name: "one", params: [["verbose", true], ["x", "a=b"]] },
    { name: "two", params: [["empty", ""]] },
  ]);
  assertEquals([line.has("explain"), line.has("verbose"), line.has("keepGoing")], [true, false, false]);
  assertEquals([line.value("jobs"), line.args], ["2", ["-k", "--y"]]);
});

Deno.test("a wrong option is refused with what to do instead", () => {
  const cases = {
    "--verbos": "Did you mean '--verbose'?",
    "-verbose": "Did you mean '--verbose'?",
    "-kz": "Unknown option '-z' in '-kz'. See rscons --help.",
    "-j": "-j needs a value: N",
    "-j0": "1 or more, not '0'",
    "-j test": "1 or more, not 'test'",
    "--nthreads=1.5": "not '1.5'",
    "--color=yes": "takes off, auto or force, not 'yes'",
    "--completions": "needs a value: bash, zsh, fish",
    "--build=": "needs a value: DIR",
    "--verbose=1": "takes no value",
    "-wT": "--watch and --tasks do not go together",
  };
  for (const [text, message] of Object.entries(cases)) assertThrows(() => read(text), UsageError, message);
});

Deno.test("help names every option, in 80 columns and little more than a screen", () => {
  const lines = helpText().split("\n");
  assert(lines.length <= 30 && lines.every((line) => line.length <= 80), helpText());
  for (const spelling of OPTIONS.filter(({ help }) => help).flatMap(spellingsOf)) {
    assertStringIncludes(helpText(), ` ${spelling}`);
  }
});
