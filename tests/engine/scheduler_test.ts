import { assertEquals } from "@std/assert";
import { withFakes } from "./fakes.ts";

const FAILURE = { kind: "exited", code: 3 };

withFakes("no more steps run than there are jobs, and the next starts when one ends", async (newRun) => {
  const run = newRun({ jobs: 2 });
  for (const target of "abcd") run.step(target);
  assertEquals(await run.start(), ["a", "b"]);
  assertEquals(await run.end("b"), ["a", "c"]);
  assertEquals(await run.end("a"), ["c", "d"]);
  await run.end("c");
  assertEquals([await run.end("d"), run.error, run.engine.built], [[], undefined, ["b", "a", "c", "d"]]);
});

withFakes("a step starts as soon as its own needs are built", async (newRun) => {
  const run = newRun();
  for (const [target, sources] of [["slow", []], ["a", []], ["b", "a"], ["all", ["b", "slow"]]]) {
    run.step(target, sources);
  }
  await run.start();
  assertEquals(await run.end("a"), ["slow", "b"]);
  assertEquals(await run.end("b"), ["slow"]);
  assertEquals(await run.end("slow"), ["all"]);
  await run.end("all");
});

withFakes("the head of the longest chain goes first, and of compiles the largest source", async (newRun, disk) => {
  disk.write("small", "x");
  disk.write("large", "x".repeat(10_000));
  const run = newRun({ jobs: 2 });
  run.step("alone");
  run.step("from-small", "small", { compiles: true });
  for (const [target, sources] of [["first", []], ["second", "first"]]) run.step(target, sources);
  run.step("from-large", "large", { compiles: true });
  assertEquals((await run.waves())[0], "first from-large");
});

withFakes("a pool and an environment's limit hold back only their own steps", async (newRun) => {
  const run = newRun(), pool = { jobs: 2 };
  run.scope(0).jobs = 3;
  for (const target of "abc") run.step(target, [], { pool, compiles: true });
  for (const target of "de") run.step(target, [], { compiles: true });
  run.step("f", [], { env: 1, compiles: true });
  assertEquals(await run.waves(), ["a b d f", "c e"]);
});

withFakes("an exclusive step has its pool to itself", async (newRun) => {
  const run = newRun(), pool = { jobs: 8 };
  for (const target of "abcd") run.step(target, [], { pool, exclusive: "bd".includes(target) });
  run.step("outside");
  assertEquals(await run.waves(), ["a c outside", "b", "d"]);
});

withFakes("a step that fails alone fails the build and stops no other", async (newRun) => {
  const run = newRun({ jobs: 1 });
  for (const target of "ab") run.step(target, [], { failsAlone: true });
  await run.start();
  assertEquals(await run.end("a", FAILURE), ["b"]);
  assertEquals([await run.end("b"), run.error.message], [[], "The build failed."]);
});

withFakes("after a failure nothing starts, and what is running ends", async (newRun) => {
  const run = newRun({ jobs: 2 });
  for (const target of "abc") run.step(target);
  await run.start();
  assertEquals(await run.end("a", FAILURE), ["b"]);
  assertEquals(await run.end("b"), []);
  assertEquals([run.error.message, run.engine.built, run.engine.failed], ["The build failed.", ["b"], ["a"]]);
  assertEquals([run.results.a.termination, run.results.a.failure], [FAILURE, "tool exited with status 3"]);
});

withFakes("with keepGoing, a failure stops only the steps that need it", async (newRun) => {
  const run = newRun({ keepGoing: true });
  for (const [target, sources] of [["a", []], ["b", "a"], ["c", "b"]]) run.step(target, sources);
  run.scope().barriers++;
  run.step("d");
  await run.start();
  assertEquals(await run.end("a", { kind: "signalled", signal: "SIGSEGV" }), ["d"]);
  assertEquals([await run.end("d"), run.engine.built], [[], ["d"]]);
  assertEquals(run.results.a.failure, "tool was killed by SIGSEGV");
});

withFakes("two identical steps run once, and what needs them waits", async (newRun) => {
  const run = newRun();
  for (const [target, sources] of [["a", []], ["a", []], ["b", "a"]]) run.step(target, sources);
  assertEquals(await run.waves(), ["a", "b"]);
});

withFakes("a chosen target is built with its needs, and no other", async (newRun) => {
  const run = newRun({ targets: ["b"] });
  for (const [target, sources] of [["a", []], ["b", "a"], ["c", "b"], ["d", []]]) run.step(target, sources);
  assertEquals(await run.waves(), ["a", "b"]);
});
