import { appScript, assert, assertBuilds, assertEquals, assertIdle, e2e, link, printing } from "./support.ts";
import { type Project, value, waitUntil, withEachStat } from "./support.ts";

function configured(p: Project) {
  p.write({ "src/main.c": printing("#include <stddef.h>\n#include <v.h>"), "inc/v.h": value(1) });
  p.script(`
    configure(() => { checkCCompiler("gcc"); });
    env((e) => { e.vars.CPPPATH.push("inc"); e.Program("^/app", "src/main.c"); e.Copy("copy.h", "inc/v.h"); });`);
}

withEachStat("a moved project rebuilds nothing, and its journal never named its folder", async (p) => {
  configured(p);
  await p.ok();
  assert(!p.read("build/.rscons/steps").includes(p.dir));
  Deno.mkdirSync(p.path("../deeper"));
  Deno.renameSync(p.dir, p.path("../deeper/moved"));
  await assertIdle(p, { cwd: "../deeper/moved" });
});

e2e("a copied project rebuilds nothing, follows its own files and touches only itself", async (p) => {
  configured(p);
  await p.ok();
  await p.exec("cp", "-r", ".", "../copy");
  const copy = { cwd: "../copy" }, files = p.list();
  await assertIdle(p, copy);
  p.write({ "../copy/inc/v.h": value(2) });
  await p.ok(copy);
  assertEquals([await p.exec("../copy/build/app"), await p.exec("build/app")], ["2", "1"]);
  await p.ok("distclean", copy);
  assertEquals(p.list(), files);
  await assertIdle(p);
});

e2e("a copied D project follows its own modules, though gdc names them absolutely", { tools: ["gdc"] }, async (p) => {
  p.write({ "a.d": "import v; int f() { return VALUE; }\n", "v.d": "enum VALUE = 1;\n" });
  p.script(`env((e) => e.Object("^/a.o", "a.d"));`);
  await p.ok();
  await p.exec("cp", "-a", ".", "../copy");
  await assertIdle(p, { cwd: "../copy" });
  p.write({ "../copy/v.d": "enum VALUE = 2;\n" });
  assertEquals((await p.ok({ cwd: "../copy" })).lines, ["Compiling a.d"]);
});

e2e("sources under ../ get their objects inside the build directory", async (p) => {
  p.write({ "../a.c": "int one = 1;\n", "a.c": "int two = 2;\n", "__/a.c": "int four = 4;\n" });
  p.write({ "main.c": printing("extern int one, two, four;\n#define VALUE one + two + four") });
  p.script(`env((e) => e.Program("^/app", ["main.c", "../a.c", "a.c", "__/a.c"]));`);
  const before = p.list("..");
  await assertBuilds(p, 7);
  assertEquals(p.list("..").filter((path) => !path.startsWith("project/build/")), before);
  await assertIdle(p);
});

e2e("clean keeps a generated file that has become a source", async (p) => {
  p.write({ "main.in": printing(value(1)) });
  p.script(`env((e) => { e.Copy("main.c", "main.in"); e.Program("^/app", "main.c"); });`);
  await p.ok();
  p.script(`env((e) => e.Program("^/app", "main.c"));`);
  await p.ok("clean");
  assertEquals([p.exists("main.c"), p.exists("build/app")], [true, false]);
});

e2e("clean keeps a generated file that a task, or an #include, has since read as a source", async (p) => {
  p.write({ "main.in": printing(`#include "v.h"`), "v.in": value(1) });
  const program = `e.Program("^/app", "main.c")`;
  p.script(`defaultTask(() => { env((e) => { e.Copy("main.c", "main.in"); e.Copy("v.h", "v.in"); ${program}; }); });`);
  await p.ok();
  p.script(`defaultTask(() => { env((e) => { ${program}; }); });`);
  await p.ok();
  await p.ok("clean");
  assertEquals([p.exists("main.c"), p.exists("v.h"), p.exists("build/app")], [true, true, false]);
});

e2e("clean keeps an edited output outside the build directory, and whatever rscons did not write", async (p) => {
  p.write({ in: "text" });
  p.script(`env((e) => { for (const to of ["out/edited", "out/same", "gone/same", "^/edited"]) e.Copy(to, "in"); });`);
  await p.ok();
  p.write({ "out/edited": "mine", "build/edited": "mine", "build/notes": "mine" });
  await p.ok("clean");
  assertEquals(p.list("out"), ["edited"]);
  assertEquals(["gone", "build/edited", "build/notes"].map((path) => p.exists(path)), [false, false, true]);
});

e2e("clean keeps a file that a failed step never wrote", async (p) => {
  p.write({ "mine.txt": "mine" });
  p.script(`env((e) => e.Command("mine.txt", [], { CMD: "false" }));`);
  await p.fails();
  await p.ok("clean");
  assertEquals(p.read("mine.txt"), "mine");
});

for (const folder of [".", "src", ".."]) {
  e2e(`distclean after -b ${folder} leaves every source`, async (p) => {
    p.write({ "src/main.c": printing(value(1)), ".gitignore": "mine\n" });
    appScript(p);
    const before = p.list("..");
    await p.ok("-b", folder);
    await p.ok("-b", folder, "distclean");
    assertEquals([p.list(".."), p.read(".gitignore")], [before, "mine\n"]);
  });
}

e2e(
  "distclean removes a build directory that rscons made or found empty, which git ignores",
  { tools: ["git"] },
  async (p) => {
    p.script(`env((e) => e.Command("^/out", [], { CMD: "echo > \${_TARGET}; echo > \${_TARGET}.stray" }));`);
    Deno.mkdirSync(p.path("empty"));
    await p.exec("git", "init", "-q");
    await p.ok();
    assertEquals(await p.exec("git", "status", "--porcelain"), "?? Rsconscript.ts\n");
    await p.ok("-b", "empty");
    for (const folder of ["build", "empty"]) {
      await p.ok("-b", folder, "distclean");
      assert(!p.exists(folder), folder);
    }
  },
);

e2e("install honours DESTDIR and keeps links, and uninstall removes only what is unchanged", async (p) => {
  p.write({ "lib/libx.so.1": "library", "lib/x.conf": "default", "../stage/opt/theirs": "" });
  link(p, "lib/libx.so", "libx.so.1");
  link(p, "lib/dangling", "nowhere");
  p.script(`install(() => { env((e) => e.Install("\${prefix}/lib", "lib")); });`);
  const staged = { env: { DESTDIR: p.path("../stage") } }, prefix = `${p.outside}/prefix`;
  await p.ok("configure", `--prefix=${prefix}`, "install", staged);
  const installed = `../stage${prefix}/lib`;
  assertEquals(["libx.so", "dangling"].map((name) => Deno.readLinkSync(p.path(`${installed}/${name}`))), [
    "libx.so.1",
    "nowhere",
  ]);
  assert(!p.exists(prefix));
  await assertIdle(p, "install", staged);
  p.write({ [`${installed}/x.conf`]: "edited" });
  await p.ok("uninstall", staged);
  assertEquals([p.list(installed), p.exists("../stage/opt/theirs")], [["x.conf"], true]);
});

e2e("installing over a link replaces the link, and leaves what it pointed to", async (p) => {
  p.write({ file: "new", "../precious": "precious" });
  link(p, "../prefix/file", "../precious");
  p.script(`install(() => { env((e) => e.Install("../prefix/file", "file")); });`);
  await p.ok("install");
  assertEquals([p.read("../prefix/file"), p.read("../precious")], ["new", "precious"]);
});

e2e("a program can be installed over while it runs", async (p) => {
  const program = (n: number) =>
    p.write({
      "main.c": `#include <unistd.h>\nint main(int n) { write(1, "${n}", 1); if (n > 1) pause(); return 0; }\n`,
    });
  p.script(`const app = env((e) => e.Program("^/app", "main.c")); install(() => app.Install("../bin/", "^/app"));`);
  program(1);
  await p.ok("install");
  const running = p.start("../bin/app", "stay");
  await waitUntil(() => running.stdout);
  program(2);
  await p.ok("install");
  assertEquals([await p.exec("../bin/app"), running.ended], ["2", false]);
});
