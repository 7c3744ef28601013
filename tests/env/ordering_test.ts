import { assert, assertEquals, assertMatch, assertStringIncludes, e2e } from "../support/mod.ts";
import { printing } from "../builders/sources.ts";

/** Declares `note(e, name)`, a step that adds its name to `log` and writes its target. */
const NOTE = `const note = (e: any, name: string, sources: unknown = []) =>
  e.Command(name, sources, { CMD: "printf '%s ' \${_TARGET} >> log; cat \${_SOURCES} < /dev/null > \${_TARGET}" });`;

e2e("depends orders and rebuilds, buildAfter only orders, and a missing depends file is no error", async (p) => {
  p.write({ input: "1" });
  p.script(`${NOTE} env((e) => {
    e.depends("dependent", ["made"], "optional");
    note(e, "dependent");
    e.buildAfter([note(e, "later")], "made");
    note(e, "made", "input");
  });`);
  const order = async () => (p.write({ log: "" }), await p.ok("-j1"), p.read("log"));
  assertEquals(await order(), "made dependent later ");
  p.write({ input: "2" });
  assertEquals(await order(), "made dependent ");
  p.write({ optional: "" });
  assertEquals(await order(), "dependent ");
  p.remove("optional");
  assertEquals([await order(), await order()], ["dependent ", ""]);
});

e2e("depends and buildAfter reach a program by its name, and an object by its path", async (p) => {
  p.write({ "main.c": printing("N", `#include "n.txt"`), extra: "1" });
  p.script(`env((e) => {
    e.vars.PROGSUFFIX = ".exe";
    e.Program("app", "main.c");
    e.depends("app.exe", "extra");
    e.buildAfter("^/o/main.c.o", e.Command("n.txt", [], { CMD: "echo '#define N 4' > n.txt" }));
  });`);
  await p.ok("-j1");
  p.write({ extra: "2" });
  assertEquals([(await p.ok()).lines, await p.exec("./app.exe")], [["Linking app.exe"], "4\n"]);
});

e2e("produces declares an output that orders its readers, is remade, and is cleaned", async (p) => {
  p.script(`env((e) => {
    e.Copy("copy", "^/side/extra");
    e.Command("main", [], { CMD: "touch main; echo x > build/side/extra" });
    e.produces("main", "^/side/extra");
  });`);
  await p.ok("-j1");
  p.remove("build/side/extra");
  assertEquals([(await p.ok()).lines.length, p.read("copy")], [1, "x\n"]);
  await p.ok("clean");
  assert(!p.exists("build/side"));
});

e2e("barrier and a later environment wait for all that came before", async (p) => {
  p.script(`${NOTE}
    env((e) => {
      note(e, "a2", note(e, "a1"));
      note(e, "a3", "a2");
      e.barrier();
      note(e, "b2", note(e, "b1"));
    });
    env((e) => note(e, "c"));`);
  await p.ok("-j4");
  assertEquals(p.read("log"), "a1 a2 a3 b1 b2 c ");
});

e2e("a compile waits for generated headers that nobody declared it needs", async (p) => {
  p.write({ "main.c": printing("N", `#include "n.h"`) });
  p.script(`env((e) => {
    e.Program("app", "main.c", { CPPPATH: ["^/gen"] });
    e.Command("^/gen/n.h", [], { CMD: "echo '#define N 4' > \${_TARGET}" });
  });`);
  await p.ok("-j1");
  assertEquals(await p.exec("./app"), "4\n");
});

e2e("jobs limits an environment, and without it steps overlap", async (p) => {
  p.script(`
    env({ jobs: 1 }, (e) => {
      for (const name of "abcdef") e.Command(name, [], { CMD: "mkdir busy && rmdir busy && touch \${_TARGET}" });
      e.addPostBuildHook((step) => console.log("built", step.target));
    });
    env((e) => {
      for (const [mine, other] of ["xy", "yx"]) {
        e.Command(mine, [], { CMD: "touch \${_TARGET}; until [ -e " + other + " ]; do sleep 0.01; done" });
      }
    });`);
  const { lines, stdout } = await p.ok("-j4");
  assertEquals(lines.length, 8);
  assertEquals(stdout.match(/\w+ [a-f]$/gm), [..."abcdef"].flatMap((name) => [`Command ${name}`, `built ${name}`]));
});

e2e("echo chooses each environment's progress lines", async (p) => {
  p.script(`for (const echo of ["short", "command", "off"] as const) {
    env({ echo }, (e) => e.Command(echo, [], { CMD: ["touch", "\${_TARGET}"], CMD_DESC: "Making" }));
  }`);
  const { stdout } = await p.ok();
  assertMatch(stdout, /^\[1\/\d\] Making .*short\n(\[2\/\d\] )?touch command\n$/);
  assert(p.exists("off"));
});

e2e("a cycle and a missing source are errors that name the steps", async (p) => {
  p.script(`env((e) => { e.Copy("a", "b"); e.Copy("b", "c"); if (Deno.env.get("LOOP")) e.Copy("c", "a"); });`);
  assertMatch(
    (await p.fails({ env: { LOOP: "1" } })).stderr,
    /cycle[^]*\b(a\b.*\bb\b.*\bc|b\b.*\bc\b.*\ba|c\b.*\ba\b.*\bb)\b/i,
  );
  assertMatch((await p.fails()).stderr, /\bc\b.*\bb\b|\bb\b.*\bc\b/);
});

e2e("stepFor finds a step by any spelling, and clearTargets drops one environment's steps", async (p) => {
  p.write({ a: "" });
  p.script(`
    env((e) => e.Copy("kept", "a"));
    env("named", (e) => {
      const step = e.Copy("^/dropped", "a"), group = e.Barrier(phony("group"), step);
      console.log([e.stepFor("./build/named/dropped") === step, e.stepFor(phony("group")) === group, e.stepFor("a")].join());
      e.clearTargets();
      console.log(String(e.stepFor("^/dropped")), String(getEnv("named") === e));
    });`);
  const { stdout, lines } = await p.ok();
  assertStringIncludes(stdout, "true,true,\nundefined true\n");
  assertEquals(lines, ["Copy a => kept"]);
});
