import { Tally } from "../scripts/shared/tally.ts";
import { assertEquals, e2e } from "./support/mod.ts";

e2e("the gate counts a skipped test, and a run with no tests, as failures", async (p) => {
  p.write({
    "a_test.ts":
      `Deno.test("good", () => {}); Deno.test("bad", () => { throw 1; }); Deno.test.ignore("absent", () => {});`,
  });
  const { code } = await p.start(Deno.execPath(), "test", "--no-check", "--junit-path=report.xml").result;
  const tally = new Tally();
  tally.addReport("first", p.read("report.xml"), code === 0);
  tally.addReport("empty", "", true);
  assertEquals(String(tally).split("\n").sort(), [
    "1 passed, 3 failed",
    "FAILED empty",
    "FAILED first: failed: bad",
    "FAILED first: skipped: absent",
  ]);
});
