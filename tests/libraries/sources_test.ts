import { assertEquals, e2e } from "../support/mod.ts";

e2e(".s, .sx and .c++ compile by default", async (p) => {
  const data = (name: string, value: string) =>
    `.data\n.globl ${name}\n${name}: .long ${value}\n.section .note.GNU-stack,""\n`;
  p.write({
    "plain.s": data("plain", "1"),
    "macro.sx": `#define VALUE 20\n${data("macro", "VALUE")}`,
    "main.c++":
      `#include <cstdio>\nextern "C" int plain, macro;\nint main() { std::printf("%d\\n", plain + macro); }\n`,
  });
  p.script(`env((e) => e.Program("^/app", ["main.c++", "plain.s", "macro.sx"]));`);
  await p.ok();
  assertEquals([await p.exec("build/app"), (await p.ok()).stdout], ["21\n", ""]);
});

e2e("a progress line names the variant or the target only where a source is compiled more than once", async (p) => {
  p.write({ "a.c": "", "b.c": "", "c.c": "" });
  p.script(`variant("debug");
  variant("release");
  withVariants(() => env("x", (e) => e.Program("^/app", "a.c")));
  env((e) => {
    e.Program("^/one", ["b.c", "c.c"]);
    e.Program("^/two", "c.c");
    e.SharedLibrary("^/b", "b.c");
  });`);
  assertEquals((await p.ok("-n")).lines.filter((line) => line.startsWith("Compiling")).sort(), [
    "Compiling a.c (x-debug)",
    "Compiling a.c (x-release)",
    "Compiling b.c (for build/libb.so)",
    "Compiling b.c (for build/one)",
    "Compiling c.c",
  ]);
});

e2e("a builder whose description is empty prints no line", async (p) => {
  p.script(`env((e) => {
    const quiet = e.addBuilder({
      name: "Quiet",
      describe: (step) => step.vars.SAY ? "Said" : "",
      command: ["touch", "\${_TARGET}"],
    });
    quiet("a");
    quiet("b", [], { SAY: true });
  });`);
  assertEquals([(await p.ok()).stdout.replace(/^\[.*\] /, ""), p.exists("a")], ["Said\n", true]);
});
