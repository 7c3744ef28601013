import {
  assert,
  assertEquals,
  assertMatch,
  assertStringIncludes,
  e2e,
  findTool,
  type Project,
} from "../support/mod.ts";
import { compilesIn, GCC, SMALL_BUILD, writeSmallProgram } from "./fixtures.ts";

/** A launcher that notes its first argument and the last word of each command. */
const NOTING = '#!/bin/sh\nfor last; do :; done\necho "$1 $last" >> noted\nshift\nexec "$@"\n';

function takeNotes(p: Project): string[] {
  if (!p.exists("noted")) return [];
  const notes = p.read("noted").trimEnd().split("\n").sort();
  p.remove("noted");
  return notes;
}

e2e("a launcher stands before each compile and no other command", async (p) => {
  p.write({
    "note": NOTING,
    "main.c": "int main(void) { return 0; }\n",
    "b.cpp": "int b() { return 0; }\n",
    "shared.c": "int shared;\n",
  });
  p.script(`env((e) => {
    e.Program("^/app", ["main.c", e.Library("^/libb.a", "b.cpp")]);
    e.SharedLibrary("^/shared", "shared.c");
    e.Preprocess("^/main.i", "main.c");
    e.Command("^/copy.c", "main.c", { CMD: ["cp", "main.c", "\${_TARGET}"] });
  });`);
  const { stdout } = await p.ok("-v", "--launcher=./note 'two words'");
  assertEquals(takeNotes(p), ["two words b.cpp", "two words main.c", "two words shared.c"]);
  assertStringIncludes(stdout, "./note 'two words' gcc -c ");
  await p.exec("build/app");
});

e2e("--launcher goes before RSCONS_LAUNCHER, and that before the variable", async (p) => {
  writeSmallProgram(p, 'e.vars.LAUNCHER = ["./note", "variable"]');
  p.write({ note: NOTING });
  const env = { RSCONS_LAUNCHER: "./note environment" };
  const notesOf = async (...args: Parameters<Project["ok"]>) => {
    assertEquals((await p.ok("-j1", ...args)).lines, SMALL_BUILD);
    p.remove("build");
    return takeNotes(p);
  };
  assertEquals(await notesOf(), ["variable main.c", "variable number.c"]);
  assertEquals(await notesOf({ env }), ["environment main.c", "environment number.c"]);
  assertEquals(await notesOf("--launcher=./note option", { env }), ["option main.c", "option number.c"]);
  assertEquals(await notesOf("--launcher=", { env }), []);
});

e2e("turning a launcher on or off rebuilds nothing and leaves compile_commands.json alone", async (p) => {
  writeSmallProgram(p);
  p.write({ note: NOTING });
  await p.ok("--launcher=./note first");
  const database = p.read("build/compile_commands.json");
  assert(database.includes("number.c") && !database.includes("./note"), database);
  assertEquals((await p.ok()).stdout, "");
  p.write({ note: `${NOTING}# upgraded\n` });
  assertEquals((await p.ok("--launcher=./note second")).stdout, "");
  writeSmallProgram(p, 'e.vars.LAUNCHER = "./note third"');
  assertEquals((await p.ok()).stdout, "");
  assertEquals(p.read("build/compile_commands.json"), database);
});

const WAYS_TO_CCACHE: Record<string, (p: Project) => string[]> = {
  "--launcher": () => ["--launcher=ccache"],
  "a CC of two words": (p) => (writeSmallProgram(p, 'e.vars.CC = ["ccache", "gcc"]'), []),
  "a symbolic link on PATH": (p) => {
    Deno.mkdirSync(p.path("../links"));
    Deno.symlinkSync(findTool("ccache")!, p.path("../links/gcc"));
    p.env.PATH = `${p.path("../links")}:${p.env.PATH}`;
    return [];
  },
};
for (const [way, arrange] of Object.entries(WAYS_TO_CCACHE)) {
  e2e(`the compiler behind ccache, through ${way}, is an input`, { tools: ["ccache"] }, async (p) => {
    const compiler = (number: number) => ({ "../bin/gcc": `#!/bin/sh\nexec ${GCC} -DNUMBER=${number} "$@"\n` });
    p.env = { CCACHE_DIR: p.path("../ccache"), PATH: `${p.path("../bin")}:${Deno.env.get("PATH")}` };
    writeSmallProgram(p);
    const args = arrange(p);
    p.write({ "number.h": "", ...compiler(1) });
    await p.ok(...args);
    assertMatch(await p.exec("ccache", "--print-stats"), /^cache_miss\t2$/m);
    assertEquals((await p.ok(...args)).lines, []);
    p.write(compiler(22));
    assertEquals(compilesIn((await p.ok(...args)).lines).length, 2);
    assertEquals(await p.exec("build/app"), "22");
  });
}

e2e("putting ccache's links on PATH, or taking them off, rebuilds nothing", { tools: ["ccache"] }, async (p) => {
  writeSmallProgram(p);
  Deno.mkdirSync(p.path("../links"));
  Deno.symlinkSync(findTool("ccache")!, p.path("../links/gcc"));
  const env = { CCACHE_DIR: p.path("../ccache"), PATH: `${p.path("../links")}:${Deno.env.get("PATH")}` };
  await p.ok({ env });
  assertEquals((await p.ok()).lines, []);
  assertEquals((await p.ok({ env })).lines, []);
});

e2e("a launcher that cannot run is an error before any step starts", async (p) => {
  const first = 'e.Command("first", [], { CMD: ["touch", "first"] }); e.barrier()';
  writeSmallProgram(p, first);
  p.write({ plain: "not a program\n" });
  const complaints = {
    "no-such-cache": "The launcher no-such-cache was not found on PATH. Install it, or change --launcher",
    "./plain": "The launcher ./plain is not executable.",
    "'open": "quote is never closed",
  };
  for (const [launcher, complaint] of Object.entries(complaints)) {
    assertStringIncludes((await p.fails(`--launcher=${launcher}`)).stderr, complaint);
  }
  writeSmallProgram(p, `${first}; e.vars.LAUNCHER = "tools/gone"`);
  assertStringIncludes((await p.fails()).stderr, "The launcher tools/gone was not found.");
  assert(!p.exists("first"));
  await p.ok("clean");
});

e2e("a compile that fails behind a launcher shows the compiler's message and the whole command", async (p) => {
  writeSmallProgram(p);
  p.write({ "note": NOTING, "number.h": "#error no number\n" });
  const { stderr } = await p.fails("--launcher=./note x");
  assertStringIncludes(stderr, "no number");
  assertStringIncludes(stderr, "Failed to build build/o/number.c.o");
  assertStringIncludes((await p.run("-F")).stdout, "./note x gcc -c ");
});

e2e("a header that comes to hide another gets past ccache's direct mode", { tools: ["ccache"] }, async (p) => {
  p.env = { CCACHE_DIR: p.path("../ccache"), CCACHE_SLOPPINESS: "include_file_ctime,include_file_mtime" };
  p.write({
    "first/other.h": "",
    "second/number.h": "#define NUMBER 1\n",
    "main.c": '#include <stdio.h>\n#include <number.h>\nint main(void) { printf("%d", NUMBER); }\n',
  });
  p.script('env((e) => { e.vars.CPPPATH.push("first", "second"); e.Program("^/app", "main.c"); });');
  await p.ok("--launcher=ccache");
  p.write({ "first/number.h": "#define NUMBER 2\n" });
  await p.ok("--launcher=ccache");
  assertEquals(await p.exec("build/app"), "2");
});

e2e("a launcher of several words stays whole before a compile that needs a response file", async (p) => {
  // Past rscons's limit for a command, and within gcc's own for its options.
  writeSmallProgram(p, 'e.vars.CPPDEFINES = Array.from({ length: 125 }, (_, i) => "D" + i + "=" + "x".repeat(970))');
  p.write({ note: NOTING });
  await p.ok("--launcher=./note word");
  assertEquals(takeNotes(p).map((note) => note.slice(0, 6)), ["word @", "word @"]);
  assertEquals(await p.exec("build/app"), "1");
});

e2e("more jobs than the limit on open files allows are cut down, with a warning", async (p) => {
  p.script(
    'env((e) => { for (let i = 0; i < 150; i++) e.Command(phony("job" + i), [], { CMD: ["sleep", "0.3"] }); });',
  );
  p.command = ["sh", "-c", 'ulimit -n 256 && exec "$@"', "sh", ...p.command];
  const { lines, stderr } = await p.ok("-j150");
  assertEquals(lines.length, 150);
  assertMatch(stderr, /^rscons: warning: running \d+ jobs at once, not 150: .*ulimit -n\.\n$/i);
});
