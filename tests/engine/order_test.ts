import { assertEquals } from "@std/assert";
import { type FakeRun, withFakes } from "./fakes.ts";

const COMPILE = { compiles: true }, HEADER = { makesHeaders: true };

/** Each rule's steps, and the waves in which they run. */
const RULES: Record<string, [(run: FakeRun) => unknown, string[]]> = {
  "steps that share nothing run at once": [(run) => [run.step("a"), run.step("b")], ["a b"]],
  "a step waits for what makes its source": [(run) => [run.step("b", "a"), run.step("a")], ["a", "b"]],
  "a step waits for what it depends on": [(run) => [run.step("b", [], { depends: "a" }), run.step("a")], ["a", "b"]],
  "a step waits for what it is built after": [(run) => [run.step("b", [], { after: "a" }), run.step("a")], ["a", "b"]],
  "a step that reads a folder waits for what writes into it": [
    (run) => [run.step("list", [], { depends: "site" }), run.step("site/page"), run.step("other")],
    ["other site/page", "list"],
  ],
  "a barrier parts the steps of its environment": [
    (run) => [run.step("a"), run.step("b"), run.scope().barriers++, run.step("c"), run.step("d")],
    ["a b", "c d"],
  ],
  "only steps that read headers wait for generated ones": [
    (run) => [run.step("object", [], COMPILE), run.step("plain"), run.step("header", [], HEADER)],
    ["header plain", "object"],
  ],
  "the wait for generated headers gives way to the compile of their generator": [
    (run) => [run.step("object", [], COMPILE), run.step("header", "tool", HEADER), run.step("tool", [], COMPILE)],
    ["tool", "header", "object"],
  ],
  "a later environment waits for an earlier one": [
    (run) => [run.step("early", [], COMPILE), run.step("late", [], { env: 1 })],
    ["early", "late"],
  ],
  "a later compile waits for an earlier generator, but not for an earlier link": [
    (
      run,
    ) => [run.step("made"), run.step("link", "made", { links: true }), run.step("late", [], { env: 1, ...COMPILE })],
    ["made", "late link"],
  ],
  "the order of environments gives way to a source": [
    (run) => [run.step("early", "late"), run.step("late", [], { env: 1 })],
    ["late", "early"],
  ],
};
for (const [name, [declare, waves]] of Object.entries(RULES)) {
  withFakes(name, async (newRun) => {
    const run = newRun();
    declare(run);
    assertEquals([await run.waves(), run.error], [waves, undefined]);
  });
}

withFakes("a step waits for what makes a file that it read last time", async (newRun, disk) => {
  const build = (value) => {
    disk.write("value", value);
    const run = newRun();
    run.step("table", "value");
    if (disk.readText("source")) run.step("object", "source", { depfile: true });
    return run.waves();
  };
  await build("1");
  disk.write("source", "<table>");
  await build("1");
  disk.write("source", "<table>!");
  assertEquals([await build("2"), disk.readText("object")], [["table", "object"], "!2"]);
});

withFakes("a cycle of sources is an error that names it, before anything runs", async (newRun) => {
  const run = newRun();
  for (const [target, sources] of [["free", []], ["a", "b"], ["b", "a"]]) run.step(target, sources);
  assertEquals([await run.waves(), run.error.message], [[], "Dependency cycle: a -> b -> a"]);
});

withFakes("a barrier does not give way to a source", async (newRun) => {
  const run = newRun();
  run.step("a", "b");
  run.scope().barriers++;
  run.step("b");
  assertEquals([await run.waves(), run.error.message], [[], "Dependency cycle: b -> a -> b"]);
});
