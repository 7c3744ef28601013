// Which tests the task `test` runs, and what it builds for them.
import { assert, assertEquals, assertMatch, assertStringIncludes, e2e, type Project } from "../support/mod.ts";
import { lastLine, mainReturning, tested } from "./support.ts";

function twoPrograms(p: Project, more = ""): void {
  p.write({ "a.c": `#include "made.h"\n${mainReturning("ZERO")}`, "b.c": mainReturning(0) });
  p.script(`env((e) => {
    e.vars.CPPPATH.push("^/");
    e.Command("^/made.h", [], { CMD: "echo '#define ZERO 0' > \${_TARGET}" });
    e.Test("unit/a", e.Program("^/a", "a.c"));
    e.Program("^/b", "b.c");
    e.Test("b", "^/b");
    e.Command("^/other", [], { CMD: "touch \${_TARGET}" });
  }); ${more}`);
}

e2e("--filter and -t build only what their tests need, and nothing but `test` runs a test", async (p) => {
  twoPrograms(p);
  const built = () => ["a", "b", "other"].filter((name) => p.exists(`build/${name}`));
  assertEquals((await p.ok("test", "--list")).stdout, "unit/a\nb\n");
  assertStringIncludes((await p.fails("test", "--filter=z*")).stderr, "No test matches 'z*'.");
  assertStringIncludes((await p.fails("test", "b")).stderr, "To run one test: rscons test --filter=b");
  assertEquals(built(), []);
  assertEquals([tested(await p.ok("test", "--filter=u*")), built()], [["unit/a"], ["a"]]);
  assertEquals([tested(await p.ok("-t", "build/b", "test")), built()], [["b"], ["a", "b"]]);
  assertStringIncludes((await p.fails("-t", "build/other", "test")).stderr, "No test uses build/other.");
  const { lines } = await p.ok("test", "--filter={b,z}", "--again", "default");
  assertEquals(lines, ["Testing b", "Command build/other"]);
  assertEquals(tested(await p.ok("test", "clean", "default")), []);
  assert(!p.exists("build/test-logs"));
});

e2e("-n, --graph and -T know of tests, and run none", async (p) => {
  twoPrograms(p);
  const dry = await p.ok("-n", "test", "--junit=j.xml");
  assertEquals([tested(dry), dry.stdout.includes("Tests:"), p.exists("j.xml")], [["b", "unit/a"], false, false]);
  assert((await p.ok("-n", "-v", "test", "--", "x")).lines.includes("build/b x"));
  assertStringIncludes((await p.ok("--graph", "test")).stdout, '"build/test-logs/b.log"');
  assert(!(await p.ok("--graph")).stdout.includes("test-logs"));
  assertMatch((await p.ok("-T")).stdout, /^ {2}test +Run the tests\n +--filter=FILTER/m);
  assert(!p.exists("build/test-logs"));
});

e2e("variants each have their own test of one name", async (p) => {
  p.script(`variant("debug"); variant("release");
    withVariants(() => env("app", (e) => e.Test("t", variant("debug") ? "true" : "false")));`);
  assertEquals((await p.ok("test", "--list", "--filter=t")).stdout, "app-debug/t\napp-release/t\n");
  assertEquals(tested(await p.ok("test", "--filter=*-debug/*")), ["app-debug/t"]);
  assertEquals(lastLine(await p.fails("test")), "Tests: 1 passed (1 unchanged), 1 failed, 0 skipped.");
  assertEquals(tested(await p.ok("-e", "debug", "test")), []);
});

e2e("other tasks can run the tests, and prepare for them", async (p) => {
  p.script(`
    env((e) => e.Test("top", "test -e prepared"));
    task("prepare", () => {
      touch("prepared");
      env((e) => e.Test("inner", "true"));
    });
    task("test", { depends: "prepare" });
    task("check", async (task) => {
      await task.needs("test", { params: { filter: "top" } });
      await task.needs("test");
    });`);
  const { stdout } = await p.ok("check");
  assertEquals(stdout.match(/^Tests: .*?,/gm), ["Tests: 1 passed,", "Tests: 2 passed (1 unchanged),"]);
});

e2e("tests run beside another task that builds", async (p) => {
  p.script(`
    env((e) => e.Test("top", "test -z \\"$BREAK\\""));
    task("declare", () => void env((e) => e.Test("inner", ["test", "-e", e.Write("^/made", "")])));
    task("test", { depends: "declare" });
    task("docs", () => void env((e) => e.Write("^/docs", "")));
    task("all", { depends: ["docs", "test"], parallel: true });`);
  const broken = await p.fails("-k", "all", { env: { BREAK: "1" } });
  assertStringIncludes(broken.stdout, "Tests: 1 passed, 1 failed, 0 skipped.");
  assert(p.exists("build/docs"));
  assertStringIncludes((await p.ok("all")).stdout, "Tests: 2 passed (1 unchanged), 0 failed, 0 skipped.");
});

e2e("a script's own task `test` and builder `Test` win", async (p) => {
  p.script(`
    env((e) => {
      e.addBuilder({ name: "Test", command: ["touch", "\${_TARGET}"] });
      e.Test("made", []);
    });
    task("test", { params: [param("list", "none", true, "")] }, (_, { list }) => console.log(list));`);
  const own = await p.ok("test", "--list=x");
  assertEquals([own.stdout, own.stderr, p.exists("made")], ["[1/1] Test made\nx\n", "", true]);
  assertStringIncludes((await p.fails("test", "--again")).stderr, "Unknown parameter '--again'");

  p.script(`task("unit", () => console.log("unit")); task("test", { depends: "unit" });`);
  assertEquals((await p.ok("test")).stdout, "unit\n");
  p.script(`env((e) => e.Test("t", "false")); task("test", () => {});`);
  assertStringIncludes((await p.ok("test")).stderr, "nothing runs the tests");
  p.script("");
  assertStringIncludes((await p.fails("test")).stderr, "There are no tests.");
});

e2e("a wrong declaration of a test is refused", async (p) => {
  p.script(`const e = env(); e.Test("t", "true");
    for (const args of [
      ["t", "false"], ["", "true"], ["u", []], ["u", " "], ["u", [1]], ["u", e.Barrier("all")],
      ["u", "true", { timeout: 0 }], ["u", "true", { env: { A: 1 } }], ["u", "true", { shouldfail: true }],
      ["u", "true", { data: 3 }], ["u", "true", { cwd: "\${UNSET}" }],
    ]) try { e.Test(...args); console.log("accepted"); } catch (error) { console.log(error.message); }`);
  const messages = (await p.ok("test")).stdout.split("\n");
  assertStringIncludes(messages[0], "there is a test named 't' already (Rsconscript.ts:1)");
  assertEquals(messages.filter((message) => message.startsWith("Test: ")).length, 11);
  assertEquals(messages.at(-2), "Tests: 1 passed, 0 failed, 0 skipped.");
});
