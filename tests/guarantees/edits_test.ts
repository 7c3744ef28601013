import { appScript, assert, assertBuilds, assertEquals, assertIdle, assertNotices, e2e } from "./support.ts";
import {
  age,
  assertStringIncludes,
  newSecond,
  printing,
  type Project,
  settle,
  value,
  withEachStat,
} from "./support.ts";

function withHeader(p: Project, setup = "") {
  p.write({ "src/main.c": printing(`#include "v.h"`), "src/v.h": value(1) });
  appScript(p, setup);
}
const setTime = (p: Project, path: string, seconds: number) => Deno.utimeSync(p.path(path), seconds, seconds);

/** A compiler that runs `during` once, just after it has compiled. */
function savingCompiler(p: Project, during: string) {
  p.write({
    cc: `#!/bin/sh\ngcc "$@" || exit\nif [ "$1" = -c ] && [ -e armed ]; then rm armed; ${during}; fi\n`,
    armed: "",
  });
}

const SAVES = {
  "a source": `sed -i 's/, VALUE/, VALUE + 1/' src/main.c`,
  "a header that it is the first to read": `echo '#define VALUE 2' > src/v.h`,
  "a header that keeps its old time": `echo '#define VALUE 2' > src/v.h; touch -d 2001-01-01 src/v.h`,
  "a header moved into place": `mv older.h src/v.h`,
};
for (const [what, during] of Object.entries(SAVES)) {
  withEachStat(`a compile runs again after a save, while it ran, of ${what}`, async (p) => {
    p.write({ "older.h": value(2) });
    withHeader(p, `e.vars.CC = "./cc"`);
    savingCompiler(p, during);
    await p.ok();
    assert(!p.exists("armed"));
    await assertBuilds(p, 2);
    await assertIdle(p);
  });
}

for (const path of ["src/v.h", "src"]) {
  withEachStat(`the harness keeps a whole-second time on ${path} from costing a second compile`, async (p) => {
    await newSecond();
    withHeader(p);
    setTime(p, path, Math.floor(Date.now() / 1000));
    await assertBuilds(p, 1);
    await assertIdle(p);
  });
}

withEachStat("a header known from the last build, saved during a compile, makes it run again", async (p) => {
  withHeader(p, `e.vars.CC = "./cc"`);
  savingCompiler(p, `echo '#define VALUE 3' > src/v.h`);
  p.remove("armed");
  await assertBuilds(p, 1);
  p.write({ armed: "", "src/v.h": value(2) });
  await p.ok();
  await assertBuilds(p, 3);
});

withEachStat("a source that is changed and changed back while its compile runs makes it run again", async (p) => {
  p.write({
    "src/main.c": printing(value(1)),
    "one": printing(value(1)),
    "two": printing(value(2)),
    "cc": `#!/bin/sh\n[ "$1" = -c ] && [ -e two ] || exec gcc "$@"\n` +
      `cat two > src/main.c; rm two; gcc "$@"; cat one > src/main.c\n`,
  });
  appScript(p, `e.vars.CC = "./cc"`);
  await p.ok();
  await assertBuilds(p, 1);
});

withEachStat("a header that appears earlier on the path during a compile makes it run again", async (p) => {
  p.write({ "src/main.c": printing(`#include "v.h"`), "inc/v.h": value(1) });
  appScript(p, `e.vars.CC = "./cc"; e.vars.CPPPATH.push("inc")`);
  savingCompiler(p, `echo '#define VALUE 2' > src/v.h`);
  await p.ok();
  await assertBuilds(p, 2);
});

withEachStat("a header deleted during the compile that first reads it makes it run again", async (p) => {
  withHeader(p, `e.vars.CC = "./cc"; e.vars.CPPPATH.push("inc")`);
  p.write({ "inc/v.h": value(2) });
  savingCompiler(p, "rm src/v.h");
  await p.ok();
  await assertBuilds(p, 2);
});

withEachStat("an edit that keeps size and modification time is noticed, at once or later", async (p) => {
  withHeader(p);
  const edit = (n: number) => (p.write({ "src/v.h": value(n) }), setTime(p, "src/v.h", 1e9));
  edit(1);
  await age(p);
  await assertNotices(p, () => edit(2));
  for (const n of [3, 4, 5]) {
    edit(n);
    await assertBuilds(p, n);
  }
});

withEachStat("a file put back to an older version, with its older time, is noticed", async (p) => {
  withHeader(p);
  p.write({ "old.h": value(2) });
  setTime(p, "old.h", 1e9);
  await assertNotices(p, () => Deno.renameSync(p.path("old.h"), p.path("src/v.h")));
});

withEachStat("times in the future neither hide an edit nor cause endless rebuilds", async (p) => {
  withHeader(p);
  for (const path of ["src/main.c", "src/v.h"]) setTime(p, path, 4e9);
  await age(p);
  await assertNotices(p, () => {
    for (const path of ["build/app", "build/o/src/main.c.o"]) setTime(p, path, 4.1e9);
    p.write({ "src/v.h": value(2) });
    setTime(p, "src/v.h", 4e9);
  });
});

withEachStat("touching every file rebuilds nothing", async (p) => {
  withHeader(p);
  await assertBuilds(p, 1);
  for (const path of p.list()) setTime(p, path, Date.now() / 1000);
  await assertIdle(p);
});

e2e("an object that comes out the same stops the rebuild there", async (p) => {
  withHeader(p);
  await assertBuilds(p, 1);
  p.write({ "src/v.h": `${value(1)}/* a comment */\n` });
  assertEquals(await assertBuilds(p, 1), ["Compiling src/main.c"]);
  await assertIdle(p);
});

withEachStat("an output that was edited or deleted is made again, and nothing else is", async (p) => {
  withHeader(p);
  await assertBuilds(p, 1);
  setTime(p, "build/app", 1e9);
  await settle(p);
  p.write({ "build/app": new Uint8Array(Deno.statSync(p.path("build/app")).size) });
  setTime(p, "build/app", 1e9);
  assertEquals((await assertBuilds(p, 1)).length, 1);
  p.remove("build/o/src/main.c.o");
  assertEquals(await assertBuilds(p, 1), ["Compiling src/main.c"]);
  Deno.chmodSync(p.path("build/app"), 0o644);
  assertEquals((await assertBuilds(p, 1)).length, 1);
});

e2e("an output half written by a failed step is not trusted, even once its input is put back", async (p) => {
  p.write({ in: "good" });
  p.script(
    `env((e) => e.Command("^/out", "in", { CMD: "cat in > build/out; grep -q good in && echo . >> build/out" }));`,
  );
  await p.ok();
  p.write({ in: "bad" });
  await p.fails();
  await p.fails();
  p.write({ in: "good" });
  await p.ok();
  assertEquals(p.read("build/out"), "good.\n");
});

e2e("a step that fails after writing the right output runs again", async (p) => {
  p.script(`env((e) => e.Command("^/out", [], { CMD: "echo x > build/out; test -e pass" }));`);
  await p.fails();
  await p.fails();
  p.write({ pass: "" });
  assertEquals((await p.ok()).lines.length, 1);
});

e2e("a command that appends to its output starts from nothing, as in a clean build", async (p) => {
  p.write({ in: "1" });
  p.script(`env((e) => e.Command("^/out", "in", { CMD: "cat in >> build/out" }));`);
  await p.ok();
  p.write({ in: "2" });
  await p.ok();
  assertEquals(p.read("build/out"), "2");
});

e2e("a changed flag rebuilds", async (p) => {
  p.write({ "src/main.c": printing("") });
  appScript(p, `e.vars.CPPDEFINES.push("VALUE=1")`);
  await assertNotices(p, () => appScript(p, `e.vars.CPPDEFINES.push("VALUE=2")`));
});

e2e("an edited configure check takes effect without asking for configure", async (p) => {
  p.write({ "src/main.c": printing("#ifdef HAVE\n#define VALUE 2\n#else\n#define VALUE 1\n#endif") });
  const script = (header: string) =>
    p.script(`
      configure(() => { checkCHeader("${header}", { setDefine: "HAVE" }); });
      env((e) => e.Program("^/app", "src/main.c"));`);
  script("no-such-header.h");
  await assertBuilds(p, 1);
  await settle(p);
  script("stddef.h");
  assertStringIncludes((await p.fails("-n")).stderr, "a dry run cannot configure");
  await assertBuilds(p, 2);
  await assertIdle(p);
});

e2e("one source built with two sets of flags gives two right programs, in either order", async (p) => {
  p.write({ "main.c": printing("") });
  for (const order of [[1, 2], [2, 1], [2]]) {
    p.script(
      `env((e) => { for (const n of [${order}]) e.Program("^/p" + n, "main.c", { CPPDEFINES: ["VALUE=" + n] }); });`,
    );
    await p.ok();
    for (const n of order) assertEquals(await p.exec(`build/p${n}`), String(n));
    await assertIdle(p);
  }
});

e2e("a missing `depends` file is no error, and its coming and going are changes", async (p) => {
  p.script(`env((e) => e.Command("^/out", [], { CMD: "cat extra > build/out 2>/dev/null; true" }).depends("extra"));`);
  await p.ok();
  await assertIdle(p);
  p.write({ extra: "here" });
  await p.ok();
  assertEquals(p.read("build/out"), "here");
  p.remove("extra");
  await p.ok();
  assertEquals(p.read("build/out"), "");
});

e2e("a further output that is deleted or edited is made again", async (p) => {
  p.script(`env((e) => e.Command("^/a", [], { CMD: "echo a > build/a; echo b > build/b" }).produces("^/b"));`);
  await p.ok();
  for (const spoil of [() => p.remove("build/b"), () => p.write({ "build/b": "x\n" })]) {
    spoil();
    await p.ok();
    assertEquals(p.read("build/b"), "b\n");
  }
});

e2e("a file dropped from a copied folder leaves the copy", async (p) => {
  p.write({ "data/a": "a", "data/deep/b": "b" });
  p.script(`env((e) => e.Copy("^/share/", "data"));`);
  await p.ok();
  p.remove("data/deep");
  await p.ok();
  assertEquals(p.list("build/share"), ["a"]);
});
