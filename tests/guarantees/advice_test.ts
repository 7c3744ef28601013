import { assert, assertEquals, assertStringIncludes, e2e } from "../support/mod.ts";

e2e("a dry run shows the steps that read a folder which a copy would change", async (p) => {
  p.write({ "data/a": "a" });
  p.script(`env((e) => {
    e.Copy("^/d", "data");
    e.Command("^/list", "^/d", { CMD: "ls \${_SOURCES} > \${_TARGET}" });
  });`);
  await p.ok();
  assertEquals((await p.ok("-n")).stdout, "");
  p.write({ "data/b": "b" });
  assertStringIncludes((await p.ok("-n")).stdout, "Command build/list");
  assertEquals(p.read("build/list"), "a\n");
});

e2e("two steps that read alike and make one file are told apart by their commands", async (p) => {
  p.write({ "a.c": "" });
  p.script(`env((e) => {
    e.Object("^/a.o", "a.c", { CPPDEFINES: "A" });
    e.Object("^/a.o", "a.c", { CPPDEFINES: "B" });
  });`);
  const { stderr } = await p.fails();
  assertStringIncludes(stderr, "-DA became -DB");
  assertStringIncludes(stderr, "Give each its own target.");
});

e2e("a phony dependency that no step makes gets a warning", async (p) => {
  p.script(`env((e) => e.Command("^/out", [], { CMD: "touch \${_TARGET}" }).depends(phony("typo")));`);
  assertStringIncludes((await p.ok()).stderr, "the phony target typo, which no step makes");
  assert(p.exists("build/out"));
});

e2e("a pattern given as a source points to glob", async (p) => {
  p.script(`env((e) => e.Program("^/app", "*.c"));`);
  assertStringIncludes((await p.fails()).stderr, "call glob");
});

e2e("a name that shares nothing with a known one gets no suggestion", async (p) => {
  p.script(`task("a");`);
  assert(!(await p.fails("b")).stderr.includes("Did you mean"));
});
