// Symbolic links give one generated file several paths.
import { assert, assertBuilds, assertEquals, assertIdle, assertNotices, assertStringIncludes } from "./support.ts";
import { CALLS_F, e2e, link, printing, value } from "./support.ts";

const cat = `{ CMD: "cat \${_SOURCES} > \${_TARGET}" }`;

const PAIRS: Record<string, [made: string, read: string, links: Record<string, string>]> = {
  "read through a linked folder": ["real/made", "alias/made", { alias: "real" }],
  "written through a linked folder": ["alias/made", "real/made", { alias: "real" }],
  "read through links to a folder that is not there yet": ["^/gen/made", "a/b/made", { "a/b": "../c", c: "build/gen" }],
  "read through a link to the file": ["^/gen/made", "other", { other: "build/gen/made" }],
};
for (const [name, [made, read, links]] of Object.entries(PAIRS)) {
  e2e(`a generated file ${name} is made first`, async (p) => {
    p.write({ "real/keep": "" });
    for (const [path, target] of Object.entries(links)) link(p, path, target);
    p.script(`env((e) => { e.Command("^/out", "${read}", ${cat}); e.Command("${made}", "in", ${cat}); });`);
    for (const [text, ...args] of [["1"], ["2"], ["3", "-t", "build/out"]]) {
      p.write({ in: text });
      await p.ok("-j1", ...args);
      assertEquals(p.read("build/out"), text);
      await assertIdle(p);
    }
  });
}

e2e("a step that is added for a file read through a linked folder comes first at once", async (p) => {
  p.write({ in: "new", "real/made": "old" });
  link(p, "alias", "real");
  p.script(`env((e) => { e.Copy("^/out", "alias/made"); });`);
  await p.ok();
  p.script(`env((e) => { e.Copy("^/out", "alias/made"); e.Copy("real/made", "in"); });`);
  await p.ok("-j1");
  assertEquals(p.read("build/out"), "new");
});

e2e("a library of the build that LIBPATH names through a link is linked anew in the same build", async (p) => {
  const f = (n: number) => p.write({ "f.c": `int f(void) { return ${n}; }\n` });
  p.write({ "main.c": CALLS_F });
  f(1);
  link(p, "libs", "build/lib");
  p.script(`env((e) => {
    e.Program("^/app", "main.c", { LIBS: ["f"], LIBPATH: ["libs"] });
    e.Library("^/lib/libf.a", "f.c");
  });`);
  await assertNotices(p, () => f(2));
});

for (const [path, target] of [["alias", "build/gen"], ["alias/v.txt", "../build/gen/v.txt"]]) {
  e2e(`a generated file that a compile includes through the link ${path} is made first`, async (p) => {
    p.write({ "main.c": printing(`#include "alias/v.txt"`), in: value(1), "build/gen/v.txt": value(0) });
    link(p, path, target);
    p.script(`env((e) => { e.Program("^/app", "main.c"); e.Command("^/gen/v.txt", "in", ${cat}); });`);
    for (const n of [1, 2]) {
      p.write({ in: value(n) });
      await p.ok("-j1");
      assertEquals(await p.exec("build/app"), String(n));
    }
    await assertIdle(p);
  });
}

e2e("a step that reads a linked folder waits for what is generated in it", async (p) => {
  p.write({ "real/made": "0", in: "1" });
  link(p, "alias", "real");
  p.script(`env((e) => {
    e.Command("^/out", "alias", { CMD: "cat alias/* > \${_TARGET}" });
    e.Command("real/made", "in", ${cat});
  });`);
  await p.ok("-j1");
  assertEquals(p.read("build/out"), "1");
});

e2e("two steps that write one file through a linked folder are refused", async (p) => {
  p.write({ a: "", b: "", "real/keep": "" });
  link(p, "alias", "real");
  p.script(`env((e) => { e.Copy("real/made", "a"); e.Copy("alias/made", "b"); });`);
  assertStringIncludes((await p.fails()).stderr, "Two different steps make real/made");
});

e2e("files of one name in two folders stay two files", async (p) => {
  p.write({ "src/v.h": value(1), "src/main.c": printing(`#include "v.h"`), "other/v.h": value(2) });
  p.script(`env((e) => { e.Program("^/app", "src/main.c"); e.Copy("^/v.h", "other/v.h"); });`);
  await assertBuilds(p, 1);
  p.write({ "other/v.h": value(3) });
  assertEquals((await p.ok()).lines, ["Copy other/v.h => build/v.h"]);
});

e2e("a loop of links is a missing source", async (p) => {
  link(p, "a", "b");
  link(p, "b", "a");
  p.script(
    `env((e) => { e.Command("^/out", "a/made", ${cat}); e.Command("^/made", [], { CMD: ": > build/made" }); });`,
  );
  assertStringIncludes((await p.fails()).stderr, "its source a/made does not exist");
});

for (const [source, path, target] of [["alias/made", "alias", "real"], ["alias", "alias", "real/made"]]) {
  e2e(`clean keeps a generated file that became a source by the path ${source}`, async (p) => {
    p.write({ in: "1" });
    link(p, path, target);
    p.script(`env((e) => { e.Copy("real/made", "in"); });`);
    await p.ok();
    p.script(`env((e) => { e.Command("^/out", "${source}", ${cat}); });`);
    await p.ok("clean");
    assert(p.exists("real/made"));
  });
}
