import { assertEquals, assertMatch, e2e } from "../support/mod.ts";

e2e("rscons that a task starts in a folder with no script does not go up to that task's own", async (p) => {
  p.write({ "sub/file": "" });
  p.script(`defaultTask(() => { console.log("ran"); sh(${JSON.stringify(p.command)}, { cwd: "sub" }); });`);
  const { stdout, stderr } = await p.fails();
  assertEquals(stdout, "ran\n");
  assertMatch(stderr, /Cannot find Rsconscript/);
});
