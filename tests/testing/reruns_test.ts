// When a test runs again.
import { assertEquals, assertMatch, assertStringIncludes, e2e, waitUntil } from "../support/mod.ts";
import { lastLine, mainReturning, tested } from "./support.ts";

e2e("a test runs again when its program, a library behind that, its script or its data changes", async (p) => {
  p.write({
    "inner.c": "int inner(void) { return 0; }",
    "outer.c": "int inner(void); int outer(void) { return inner(); }",
    "main.c": `int outer(void); ${mainReturning("outer()")}`,
    "t/check.sh": 'test -x "$1"',
    "cases/one": "1",
  });
  p.script(`env((e) => {
    e.vars.LIBPATH.push("^/");
    e.SharedLibrary("^/inner", "inner.c");
    e.SharedLibrary("^/outer", "outer.c", { LIBS: ["inner"] });
    const app = e.Program("app", "main.c", { LIBS: ["outer"], LDFLAGS: ["-Wl,-rpath-link,build"] });
    e.Test("direct", [app.target, "x"], { env: { LD_LIBRARY_PATH: "build" } });
    e.Test("script", ["sh", "check.sh", app], { cwd: "t" });
    e.Test("data", "ls cases", { data: "cases" });
  });`);
  const after = async (files: Record<string, string>) => (p.write(files), tested(await p.ok("test")));
  assertEquals(await after({}), ["data", "direct", "script"]);
  assertEquals((await p.ok("test")).stdout, "Tests: 3 passed (3 unchanged), 0 failed, 0 skipped.\n");
  assertEquals(await after({ "main.c": `${p.read("main.c")}/* The program stays the same. */`, "cases/one": "1" }), []);
  assertEquals(await after({ "cases/deep/two": "2" }), ["data"]);
  assertEquals(await after({ "t/check.sh": 'test -f "$1"' }), ["script"]);
  p.write({ "inner.c": "int inner(void) { return 5; }" });
  assertMatch((await p.fails("test")).stdout, /^FAIL direct .*status 5$/m);
});

e2e("a test runs again when a prebuilt shared library changes, or one that only that one needs", async (p) => {
  const library = (name: string, text: string, ...more: string[]) => {
    p.write({ [`lib/${name}.c`]: text });
    return p.exec("gcc", "-shared", "-fPIC", `lib/${name}.c`, "-o", `lib/lib${name}.so`, ...more);
  };
  const outer = (text: string) => library("outer", text, "-Llib", "-linner", `-Wl,-rpath,${p.path("lib")}`);
  await library("inner", "int inner(void) { return 0; }");
  await outer("int inner(void); int outer(void) { return inner(); }");
  p.write({ "main.c": `int outer(void); ${mainReturning("outer()")}` });
  p.script(`env((e) => {
    const app = e.Program("^/app", "main.c", { LIBS: ["outer"], LIBPATH: ["lib"] });
    e.Test("t", app, { env: { LD_LIBRARY_PATH: "lib" } });
  });`);
  await p.ok("test");
  assertEquals(tested(await p.ok("test")), []);
  await outer("int inner(void); int outer(void) { return 2 * inner(); }");
  assertEquals(tested(await p.ok("test")), ["t"]);
  await library("inner", "int inner(void) { return 3; }");
  assertMatch((await p.fails("test")).stdout, /^FAIL t .*status 6$/m);
});

e2e("a test runs again when a CMake project's shared library changes", { tools: ["cmake", "make"] }, async (p) => {
  p.write({
    "dep/CMakeLists.txt":
      "cmake_minimum_required(VERSION 3.16)\nproject(f C)\nadd_library(f SHARED f.c)\ninstall(TARGETS f)\n",
    "dep/f.c": "int f(void) { return 0; }",
    "own.c": "int f(void); int own(void) { return f(); }",
    "direct.c": `int f(void); ${mainReturning("f()")}`,
    "indirect.c": `int own(void); ${mainReturning("own()")}`,
  });
  p.script(`env((e) => {
    const dep = e.CMakeProject("^/dep", "dep", { libraries: "f" });
    e.Test("direct", e.Program("^/direct", "direct.c").uses(dep));
    e.Test("indirect", e.Program("^/indirect", "indirect.c").uses(e.SharedLibrary("^/own", "own.c").uses(dep)));
  });`);
  await p.ok("test");
  assertEquals((await p.ok("test")).lines, []);
  p.write({ "dep/f.c": "int f(void) { return 4; }" });
  assertEquals(lastLine(await p.fails("test")), "Tests: 0 passed, 2 failed, 0 skipped.");
});

e2e("a test runs again for another command, arguments or options, and --explain says which", async (p) => {
  const declare = (rest: string) => p.script(`env((e) => { e.vars.WORD = "a b"; e.Test("t", ${rest}); });`);
  const why = async (...args: string[]) => /because (.*)/.exec((await p.run("--explain", "test", ...args)).stdout)?.[1];
  declare(`["printf", "[%s]", "\${WORD}", "^/x"]`);
  await p.ok("test");
  assertEquals(await why("--", "it's", "${CC}"), `'it'\\''s' '\${CC}' was added`);
  assertStringIncludes(p.read("build/test-logs/t.log"), "\n[a b][^/x][it's][${CC}]");
  assertEquals(await why("--", "it's", "${CC}"), undefined);
  declare(`"printf '[%s]' $A", { env: { A: "1" } }`);
  await p.ok("test", "--", "b; c");
  assertStringIncludes(p.read("build/test-logs/t.log"), "\n[1][b; c]");
  declare(`"true"`);
  await p.ok("test");
  assertEquals(await why("--again"), "--again was given");
  for (
    const [rest, reason] of [
      [`"true", { timeout: 100 }`, undefined],
      [`"true", { env: { A: "1" } }`, "its environment variables changed"],
      [`"true", { env: { A: "1" }, cwd: "^/scratch" }`, "the folder that it runs in changed"],
      [`"true", { env: { A: "1" }, cwd: "^/scratch", shouldFail: true }`, "shouldFail is now true"],
      [`"exit 77"`, "its last run failed or was interrupted"],
      [`"exit 77"`, "it was skipped last time"],
    ]
  ) {
    declare(rest!);
    assertEquals(await why(), reason);
  }
  await p.ok("clean");
  assertEquals([p.exists("build/test-logs"), p.exists("build/scratch")], [false, false]);
});

e2e("--watch reruns just the tests that a save affects, also one that has never passed", async (p) => {
  p.write({ "a.c": mainReturning(0), "b.txt": "1", "c.sh": "exit 1" });
  p.script(`env((e) => {
    e.Test("a", e.Program("^/a", "a.c"));
    e.Test("b", "cat b.txt", { data: "b.txt" });
    e.Test("c", ["sh", "c.sh"]);
  });`);
  const child = p.spawn("-w", "test");
  let seen = 0, rounds = 0;
  async function after(files: Record<string, string>) {
    p.write(files);
    await waitUntil(() => child.stdout.split("Ctrl-C stops.").length > rounds + 1, "the watcher", 60_000);
    rounds++;
    const lines = child.lines.slice(seen);
    seen += lines.length;
    return tested({ lines });
  }
  assertEquals(await after({}), ["a", "b", "c"]);
  assertEquals(await after({ "c.sh": "exit 0" }), ["c"]);
  assertEquals(await after({ "b.txt": "2" }), ["b"]);
  assertEquals(await after({ "a.c": `int more; ${mainReturning("more")}` }), ["a"]);
});

e2e("a traced test runs again when any file that it read changes", { tools: ["strace"] }, async (p) => {
  p.write({ input: "1" });
  p.script(`env((e) => { e.vars.TRACE_INPUTS = true; e.Test("t", "cat input"); });`);
  await p.ok("test");
  assertEquals(tested(await p.ok("test")), []);
  p.write({ input: "2" });
  assertEquals(tested(await p.ok("test")), ["t"]);
});

e2e("--audit names what a test's data lacks", { tools: ["strace"] }, async (p) => {
  p.write({ input: "1" });
  p.script(`env((e) => e.Test("t", "cat input"));`);
  assertStringIncludes((await p.fails("--audit", "test")).stderr, 'Add to its options: data: ["input"]');
});

e2e("a test may depend on another, and no other step may", async (p) => {
  p.script(`env((e) => {
    const setUp = e.Test("set-up", "test -e allowed && touch ready");
    e.Test("uses", "test -e ready").depends(setUp);
    if (Deno.env.get("GATE")) e.Command("^/x", [], { CMD: "true" }).depends(setUp);
  });`);
  assertEquals(lastLine(await p.fails("test", "--filter=uses")), "Tests: 0 passed, 1 failed, 0 skipped, 1 not run.");
  p.write({ allowed: "" });
  assertStringIncludes((await p.fails({ env: { GATE: "1" } })).stderr, "a test is run only by the task `test`");
  assertEquals((await p.ok("test", "--filter=uses")).lines, ["Testing set-up", "Testing uses"]);
});
