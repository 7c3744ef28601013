// What earlier scripts and killed builds left neither blocks a build nor shows in one.
import { assert, assertEquals, assertIdle, assertMatch, e2e, gate, reached } from "./support.ts";

const WRITE = (target: string) => `e.Command("${target}", [], { CMD: "echo > \${_TARGET}" })`;
const LIST = (folder: string) =>
  `e.Command("^/list", "${folder}", { CMD: "cd \${_SOURCES} && find * | sort > $OLDPWD/\${_TARGET}" })`;

e2e("an old output gives way to a folder, and an old folder to a file, but a user's file does not", async (p) => {
  p.write({ in: "" });
  const shapes = [
    [(top) => WRITE(top), "."],
    [(top) => WRITE(`${top}/deep/file`), "deep/file"],
    [(top) => `e.Copy("${top}", "in")`, "."],
    [(top) => `e.Copy("${top}/", "in")`, "in"],
    [(top) => WRITE(top), "."],
    [(top) => `e.Command("${top}", [], { CMD: "mkdir \${_TARGET} && touch \${_TARGET}/made" })`, "made"],
    [(top) => `e.Copy("${top}", "in")`, "."],
    [(top) => WRITE(`${top}/file`), "file"],
    [(top) => `e.Command("${top}", [], { CMD: "mkdir \${_TARGET} && touch \${_TARGET}/made" })`, "made"],
    [(top) => `e.Copy("${top}/", "in")`, "in"],
  ] as const;
  for (const [step, content] of shapes) {
    p.script(`env((e) => { ${step("^/x")}; ${step("x")}; });`);
    await p.ok();
    const found = ["build/x", "x"].map((top) => Deno.statSync(p.path(top)).isFile ? "." : p.list(top).join());
    assertEquals(found, [content, content], step("x"));
  }
  p.write({ "x/mine": "" });
  p.script(`env((e) => ${WRITE("x")});`);
  await p.fails();
  assert(p.exists("x/mine"));
});

e2e("Copy makes a file or a folder as a clean build does, also of a generated source", async (p) => {
  p.script(`env((e) => {
    e.Copy("^/out", glob("*.txt"));
    const made = e.Command("^/made", glob("*.txt"), { CMD: "[ ! -e b.txt ] || mkdir build/made; cp *.txt build/made" });
    e.Copy("^/copy", made);
  });`);
  p.write({ "a.txt": "a" });
  for (const several of [true, false, true]) {
    if (several) p.write({ "b.txt": "b" });
    else p.remove("b.txt");
    await p.ok();
    for (const path of ["build/out", "build/copy"]) {
      assertEquals(several ? p.list(path) : p.read(path), several ? ["a.txt", "b.txt"] : "a", path);
    }
    await assertIdle(p);
  }
});

for (const site of ["^/site", "site"]) {
  e2e(`what dropped steps left in ${site} does not show to a step that reads it, after a rename too`, async (p) => {
    p.write({ "a.md": "", "b.md": "" });
    const pages = `for (const page of glob("*.md")) e.Copy("${site}/" + page, page); ${LIST(site)}`;
    const empty = site === "site" ? "" : `e.Directory("${site}/empty")`;
    p.script(`env((e) => { ${pages}; ${WRITE(`${site}/sub/extra`)}; ${empty}; });`, "old.ts");
    await p.ok("-f", "old.ts");
    p.remove("old.ts", "b.md");
    p.script(`env((e) => { ${pages}; });`);
    assertEquals((await p.ok("-n")).lines.filter((line) => !line.startsWith("Would")), ["Command build/list"]);
    await p.ok();
    assertEquals(p.read("build/list"), "a.md\n");
    await assertIdle(p);
  });
}

e2e("a folder that a step reads keeps what another script makes, and a file that is now kept by hand", async (p) => {
  p.write({ "src/mine": "" });
  p.script(`env((e) => ${WRITE("^/site/theirs")});`, "other.ts");
  p.script(`env((e) => { ${WRITE("src/generated")}; });`);
  await p.ok("-f", "other.ts");
  await p.ok();
  p.script(`env((e) => { ${WRITE("^/site/ours")}; ${LIST("^/site")}.depends("src"); });`);
  await p.ok();
  assertEquals([p.read("build/list"), p.list("src")], ["ours\ntheirs\n", ["generated", "mine"]]);
});

e2e("a header in the folder of a dropped step is not found", async (p) => {
  p.write({ "a.c": "#include <v.h>\n", "inc/v.h": "int from_source;\n" });
  const compile = `e.vars.CPPPATH.push("^/dep", "inc"); e.Preprocess("^/a.i", "a.c");`;
  p.script(`env((e) => e.Command("^/dep", [], { CMD: "mkdir build/dep; echo 'int made;' > build/dep/v.h" }));
    env((e) => { ${compile} });`);
  await p.ok();
  assertMatch(p.read("build/a.i"), /int made/);
  p.script(`env((e) => { ${compile} });`);
  await p.ok();
  assertMatch(p.read("build/a.i"), /int from_source/);
  await assertIdle(p);
});

e2e("no object is written in a folder that another step makes or fills", async (p) => {
  p.write({ "dep/sub/d.c": "int d;\n", "more/c.c": "int c;\n", "g.in": "int g;\n" });
  p.script(`env((e) => {
    e.Library("^/lib.a", ["^/dep/sub/d.c", "^/copied/c.c", "^/gen/g.c"]);
    e.Command("^/dep", "dep", { CMD: ["cp", "-R", "dep", "\${_TARGET}"] });
    e.Copy("^/copied/", "more/c.c");
    e.Directory("^/gen");
    e.Copy("^/gen/g.c", "g.in");
  });`);
  await p.ok();
  assertEquals(["dep", "copied", "gen"].map((name) => p.list(`build/${name}`)), [["sub/d.c"], ["c.c"], [
    "g.c",
    "g.c.o",
  ]]);
  await assertIdle(p);
});

e2e("the next run removes the depfile and the draft of a killed build, though their steps are gone", async (p) => {
  p.write({ "m.c": "int main(void) { return 0; }\n", "strip": `#!/bin/sh\n${gate("strip")}\n` });
  p.script(`install(() => env((e) => {
    e.Install("bin/app", e.Program("^/app", "m.c"), { STRIP: "./strip" });
    e.Command("^/out", [], { CMD: "echo > build/out.deps; ${gate("command")}", CMD_DEPFILE: "build/out.deps" });
  }));`);
  const build = p.spawn("-j2", "install", "--strip");
  await reached(p, "command");
  await reached(p, "strip");
  build.kill("SIGKILL");
  await build.exited;
  p.write({ "command.go": "", "strip.go": "" });
  assertMatch(p.list("bin").join(), /^\.rscons-.*\.tmp$/);
  p.script(`env((e) => e.Copy("^/copy", "m.c"));`);
  await p.ok();
  assertEquals([p.list("bin"), p.exists("build/out.deps")], [[], false]);
});

e2e("a file that is copied piece by piece arrives whole, with its mode", async (p) => {
  p.write({ large: "first" });
  Deno.truncateSync(p.path("large"), 33 << 20);
  Deno.writeTextFileSync(p.path("large"), "last", { append: true, mode: 0o775 });
  p.script(`env((e) => e.Copy("^/copy", "large"));`);
  await p.ok();
  await p.exec("cmp", "large", "build/copy");
  assertEquals(Deno.statSync(p.path("build/copy")).mode! & 0o777, 0o775);
});

e2e("installFile removes the draft of a process that has ended, and not that of one that runs", async (p) => {
  const [ended, running] = [(await p.exec("sh", "-c", "echo $$")).trim(), Deno.pid].map((pid) => `.rscons-${pid}.tmp`);
  p.write({ a: "", [`out/${ended}`]: "", [`out/${running}`]: "" });
  p.script(`installFile("a", "out/a");`);
  await p.ok();
  assertEquals(p.list("out"), [running, "a"]);
});

e2e("of two scripts that fill one folder in turn, the second reads only its own files there", async (p) => {
  const common = `${WRITE("^/site/common")}; ${LIST("^/site")}`;
  p.script(`env((e) => { ${common}; ${WRITE("^/site/extra")}; });`, "full.ts");
  p.script(`env((e) => { ${common}; });`);
  await p.ok("-f", "full.ts");
  await p.ok();
  assertEquals(p.read("build/list"), "common\n");
});

for (const signal of ["SIGINT", "SIGTERM"] as const) {
  e2e(`what a command wrote outside the build directory before ${signal} is still rscons's`, async (p) => {
    p.script(`env((e) => e.Command("out", [], { CMD: "echo part >> out; ${gate("command")}; echo end >> out" }));`);
    const build = p.spawn();
    await reached(p, "command");
    build.kill(signal);
    await build.exited;
    p.write({ "command.go": "" });
    assertEquals([(await p.ok()).stderr, p.read("out")], ["", "part\nend\n"]);
    await p.ok("clean");
    assert(!p.exists("out"));
  });
}

for (const innerFirst of [false, true]) {
  e2e(
    `a command's folder is emptied of all but another step's output, made ${innerFirst ? "first" : "last"}`,
    async (p) => {
      p.write({ "s/a": "", "s/b": "", "m.c": "int main(void) { return 0; }\n" });
      p.script(`env((e) => {
      const folder = e.Command("^/pkg", "s", { CMD: "mkdir -p build/pkg/bin; cp s/* build/pkg/bin" });
      const app = e.Program("^/pkg/bin/app", "m.c");
      if (${innerFirst}) folder.depends(app);
      ${LIST("^/pkg")};
    });`);
      await p.ok();
      await assertIdle(p);
      p.remove("s/b");
      assertEquals((await p.ok()).lines, ["Command build/pkg", "Command build/list"]);
      assertEquals(p.read("build/list"), "bin\nbin/a\nbin/app\n");
      await assertIdle(p);
      p.remove("build/pkg/bin/a");
      await p.ok();
      assertEquals(p.list("build/pkg"), ["bin/a", "bin/app"]);
    },
  );
}
