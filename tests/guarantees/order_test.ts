import { assert, assertBuilds, assertEquals, assertIdle, assertMatch, assertNotices } from "./support.ts";
import { assertStringIncludes, CALLS_F, e2e, gate, printing, type Project, reached, value } from "./support.ts";
import { waitUntil } from "./support.ts";

/** Gives the script `note(e, name, sources, first)`: a step that runs `first`, then adds its name to the log. */
function script(p: Project, body: string) {
  p.script(`
    const note = (e, name, sources = [], first = "true") =>
      e.Command(name, sources, { CMD: first + " && echo " + name + " >> log && cat log > " + name });
    ${body}`);
}
const log = (p: Project) => p.exists("log") ? p.read("log").trim().split("\n") : [];

// Steps that wait for nothing all start before any is built, so these lines show a wait however fast the steps are.
const SAY_BUILT = `e.addPostBuildHook((step) => step.ran && console.log("built", step.target))`;
const A_THEN_B = "[1/2] Command a\nbuilt a\n[2/2] Command b\nbuilt b\n";

const ORDERS = {
  "what makes its source": `note(e, "b", "a"); note(e, "a")`,
  "what makes its source, under another spelling": `note(e, "b", Deno.cwd() + "//./a"); note(e, "a")`,
  "what makes its `depends`": `note(e, "b").depends("a"); note(e, "a")`,
  "what makes its `buildAfter`": `note(e, "b"); note(e, "a"); e.buildAfter("b", "a")`,
  "what `produces` its source": `note(e, "b", "side"); note(e, "a", [], "touch side").produces("side")`,
  "all before a barrier": `note(e, "a"); e.barrier(); note(e, "b")`,
};
for (const [name, body] of Object.entries(ORDERS)) {
  e2e(`a step runs after ${name}`, async (p) => {
    script(p, `env((e) => { ${body}; ${SAY_BUILT}; });`);
    assertEquals((await p.ok("-j4")).stdout, A_THEN_B);
    assertEquals(log(p), ["a", "b"]);
    await assertIdle(p);
  });
}

e2e("`buildAfter` only orders: a change before it does not rerun the step", async (p) => {
  p.write({ in: "1" });
  script(p, `env((e) => { note(e, "b"); note(e, "a", "in"); e.buildAfter("b", "a"); });`);
  await p.ok();
  p.write({ in: "2" });
  await p.ok();
  assertEquals(log(p), ["a", "b", "a"]);
});

e2e("a step runs after the program that it runs is built, and again when that changes", async (p) => {
  p.script(`env((e) => {
    e.Command("^/out", [], { CMD: ["build/tool"], CMD_STDOUT: "\${_TARGET}" });
    e.Program("^/tool", "tool.c");
  });`);
  for (const n of [1, 2]) {
    p.write({ "tool.c": printing(value(n)) });
    await p.ok("-j4");
    assertEquals(p.read("build/out"), String(n));
  }
});

e2e("a link runs after the library of this build that LIBS and LIBPATH name", async (p) => {
  const library = (n: number) => p.write({ "f.c": `int f(void) { return ${n}; }\n` });
  p.write({ "main.c": CALLS_F });
  library(1);
  p.script(`
    env((e) => e.Program("^/app", "main.c", { LIBS: ["f"], LIBPATH: ["^^/lib"] }));
    env("lib", (e) => e.Library("^/libf.a", "f.c"));`);
  await assertNotices(p, () => library(2));
});

e2e("a compile runs after what makes a file that it included last time, whatever its suffix", async (p) => {
  p.write({ "main.c": printing(`#include "build/v.tbl"`), "v.in": value(1) });
  p.script(`env((e) => {
    if (!Deno.env.get("ONLY_TABLE")) e.Program("^/app", "main.c");
    e.Command("^/v.tbl", "v.in", { CMD: "cp v.in build/v.tbl" });
  });`);
  await p.ok({ env: { ONLY_TABLE: "1" } });
  // With one job the compile would go first, since it is registered first and its source changes too.
  p.env.RSCONS_NTHREADS = "1";
  await assertNotices(p, () => p.write({ "v.in": value(2) }));
  p.write({ "v.in": value(3), "main.c": p.read("main.c") + "int more;\n" });
  assertEquals(await assertBuilds(p, 3), ["Command build/v.tbl", "Compiling main.c", "Linking build/app"]);
});

e2e("a compile waits for generated headers of every suffix", async (p) => {
  const names = ["h", "hh", "hpp", "hxx", "inc", "inl", "ipp", "tcc", "def"].map((suffix) => `g.${suffix}`);
  p.write({ "a.c": names.map((name) => `#include "build/${name}"\n`).join("") });
  p.script(`env((e) => {
    e.Object("^/a.o", "a.c");
    for (const name of ${JSON.stringify(names)}) e.Command("^/" + name, [], { CMD: "touch \${_TARGET}" });
  });`);
  assertEquals((await p.ok("-j1")).lines.at(-1), "Compiling a.c");
});

e2e("the compile of a header's generator does not wait for that header", async (p) => {
  const generator = (n: number) =>
    p.write({ "gen.c": `int puts(const char *);\nint main(void) { puts("#define VALUE ${n}"); return 0; }\n` });
  generator(1);
  p.write({ "main.c": printing(`#include "build/v.h"`) });
  p.script(`env((e) => {
    e.Program("^/app", "main.c");
    e.Command("^/v.h", [], { CMD: ["build/gen"], CMD_STDOUT: "\${_TARGET}" });
    e.Program("^/gen", "gen.c");
  });`);
  await assertNotices(p, () => generator(2));
});

e2e("a header read last time gives way when its maker now depends on the reader", async (p) => {
  p.write({ "main.c": printing(`#include "build/v.h"`), "v.in": value(1) });
  const write = (sources: string) =>
    p.script(`env((e) => {
      e.Program("^/app", "main.c");
      e.Command("^/v.h", ${sources}, { CMD: "cp v.in build/v.h" });
    });`);
  write(`"v.in"`);
  await assertNotices(p, () => (p.write({ "main.c": printing(value(2)) }), write(`"^/app"`)));
});

e2e("an environment waits for earlier ones, unless they need it", async (p) => {
  script(p, `env((e) => { note(e, "a"); ${SAY_BUILT}; }); env("next", (e) => { note(e, "b"); ${SAY_BUILT}; });`);
  assertEquals((await p.ok("-j4")).stdout, A_THEN_B);
  script(p, `env((e) => note(e, "d", "c")); env("next", (e) => note(e, "c"));`);
  await p.ok("-j4");
  assertEquals(log(p), ["a", "b", "c", "d"]);
});

e2e("a compile does not wait for an earlier environment's compiles", async (p) => {
  p.write({ "a.c": "int a;\n", "cc": `#!/bin/sh\nif [ "$1" = -c ]; then ${gate("cc")}; fi\nexec gcc "$@"\n` });
  p.script(`env("one", (e) => e.Object("^/a.o", "a.c", { CC: "./cc" })); env("two", (e) => e.Object("^/a.o", "a.c"));`);
  const build = p.spawn("-j2");
  await reached(p, "cc");
  await waitUntil(() => p.exists("build/two/a.o"));
  p.write({ "cc.go": "" });
  assertEquals((await build.result).code, 0);
});

e2e("a cycle is an error that prints it", async (p) => {
  script(p, `env((e) => { note(e, "one", "two"); note(e, "two").depends("three"); note(e, "three", "one"); });`);
  const { stderr } = await p.fails();
  assertMatch(stderr, /cycle/i);
  for (const name of ["one", "two", "three"]) assertStringIncludes(stderr, name);
  assertEquals(log(p), []);
});

e2e("under -k a failure spreads to what needs it, and not past barriers, headers or environments", async (p) => {
  p.write({ "a.c": "int a;\n" });
  script(
    p,
    `env((e) => {
      note(e, "bad.h", [], "false"); note(e, "needs", "bad.h"); e.Object("^/a.o", "a.c");
      e.barrier(); note(e, "behind");
    });
    env("next", (e) => note(e, "later"));`,
  );
  await p.fails("-k");
  assertEquals(log(p), ["behind", "later"]);
  assert(p.exists("build/a.o"));
});

e2e("-t follows sources and generated headers, and neither barriers nor environments", async (p) => {
  p.write({ "main.c": printing(`#include "v.h"`), "v.in": value(1) });
  script(
    p,
    `env("first", (e) => note(e, "earlier"));
    env((e) => { note(e, "before"); e.barrier(); e.Program("^/app", "main.c"); e.Copy("v.h", "v.in"); });`,
  );
  await p.ok("-t", "build/app");
  assertEquals([await p.exec("build/app"), log(p)], ["1", []]);
  await assertBuilds(p, 1);
  assertEquals(log(p), ["earlier", "before"]);
});

e2e("with -j1, ready steps start in the order registered, however long they took before", async (p) => {
  // Nothing waits on this sleep: it puts a long duration on record.
  script(p, `env((e) => { note(e, "c"); note(e, "a"); note(e, "d", [], "sleep 0.2"); note(e, "b", "a"); });`);
  for (let round = 0; round < 2; round++) {
    await p.ok("-j1");
    assertEquals(log(p), ["c", "a", "d", "b"]);
    p.remove("log", "a", "b", "c", "d");
  }
});

e2e("a missing source is an error that names it and its step, also once that step was built", async (p) => {
  p.write({ "input.txt": "" });
  script(p, `env((e) => note(e, "wanting", "input.txt"));`);
  await p.ok();
  p.remove("input.txt");
  const { stderr } = await p.fails();
  for (const name of ["input.txt", "wanting"]) assertStringIncludes(stderr, name);
});
