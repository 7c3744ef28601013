import { assert, assertEquals, assertMatch, e2e, type Project, waitUntil } from "../support/mod.ts";
import { assertRefused } from "./support.ts";

const GENERATE = `
  task("gen", { inputs: ["src", "*.txt"], outputs: "out/all", params: param("x", "1", true, "") }, () => {
    sh("test ! -e broken && mkdir -p out && cat *.txt > out/all && echo ran");
  });`;

/** Why the task has run; undefined if it has not. */
async function reason(p: Project, ...args: string[]): Promise<string | undefined> {
  return /Running task '\w+'\n {2}because (.*)/.exec((await p.ok("--explain", ...args)).stdout)?.[1];
}

e2e("a task is skipped while its inputs and outputs hold what they held", async (p) => {
  p.script(GENERATE);
  p.write({ "a.txt": "a", "src/deep/b": "b" });
  assertEquals(await reason(p, "gen"), "no successful run of it is on record");
  p.write({ "a.txt": "a" });
  assertEquals((await p.ok("gen")).stdout, "");
  const changes: [() => void, string][] = [
    [() => p.write({ "src/deep/b": "c" }), "src/deep/b changed"],
    [() => p.write({ "new.txt": "" }), "new.txt is new"],
    [() => p.remove("new.txt"), "new.txt is gone"],
    [() => p.write({ "out/all": "edited" }), "its output out/all changed"],
    [() => p.remove("out"), "its output out/all is gone"],
    [() => p.script(GENERATE.replace("echo ran", "echo run")), "its actions changed"],
  ];
  for (const [change, expected] of changes) {
    change();
    assertEquals(await reason(p, "gen"), expected);
  }
  assertEquals(await reason(p, "gen", "--x=2"), "its parameters or arguments changed");
  assertEquals(await reason(p, "gen"), "its parameters or arguments changed");
  assertEquals(await reason(p, "gen"), undefined);
});

e2e("a failure and clean make a task run again, and a dry run changes nothing", async (p) => {
  p.script(GENERATE);
  p.write({ "a.txt": "a" });
  await p.ok("-n", "gen");
  assert(!p.exists("build"));
  await p.ok("gen");
  assertMatch((await p.ok("-n", "clean", "gen")).stdout, /echo ran/);
  assertEquals((await p.ok("-n", "gen")).stdout, "");
  p.write({ "a.txt": "b", broken: "" });
  await p.fails("gen");
  p.write({ "a.txt": "a" });
  p.remove("broken");
  assertEquals((await p.ok("gen")).stdout, "ran\n");
  await p.ok("clean");
  assertEquals([p.read("out/all"), (await p.ok("gen")).stdout], ["a", "ran\n"]);
  await assertRefused(p, [['clean({ inputs: "a" })', /never skipped/], ['task("t", { inputs: [1] })', /a pattern/]]);
});

e2e("an input that changes during the run counts as changed only for a task with outputs", async (p) => {
  p.script(`
    task("format", { inputs: "a" }, () => sh("echo >> a"));
    task("copy", { inputs: "b", outputs: "c" }, () => sh("cp b c; echo saved > b"));`);
  p.write({ a: "", b: "" });
  await p.ok("format", "copy");
  assertEquals([await reason(p, "format"), await reason(p, "copy")], [undefined, "b changed"]);
});

e2e("a dry run knows that a step would change a task's input", async (p) => {
  p.script(`env((e) => e.Copy("^/made", "a")); task("use", { inputs: "build/made" }, () => {});`);
  p.write({ a: "1" });
  await p.ok("use");
  p.write({ a: "2" });
  assertEquals(await reason(p, "-n", "use"), "build/made would be made again");
});

e2e("--watch follows the inputs of a task that it has skipped", async (p) => {
  p.script(GENERATE);
  p.write({ "a.txt": "a", "src/deep/b": "b" });
  await p.ok("gen");
  const watcher = p.spawn("-w", "gen");
  await waitUntil(() => watcher.stdout.includes("Watching"));
  assert(!watcher.stdout.includes("ran"));
  p.write({ "src/deep/b": "c" });
  await waitUntil(() => watcher.stdout.includes("ran\n"));
});

e2e("what the steps of a skipped task have made stays", async (p) => {
  p.script(`
    const e = env((e) => e.Write("^/top", ""));
    task("pack", { inputs: "a", outputs: "build/packed" }, () => void e.Copy("^/packed", "a"));`);
  p.write({ a: "1" });
  await p.ok("pack");
  assertEquals([await reason(p, "pack"), p.read("build/packed")], [undefined, "1"]);
});

e2e("a task's patterns reach the build directory with ^^/, and ^/ is refused", async (p) => {
  const script = (input: string) =>
    p.script(`
      env((e) => { e.Copy("^^/g.txt", "a.txt"); });
      task("b", { inputs: ["${input}", "other"] }, () => {});`);
  script("^^/g.txt");
  p.write({ "a.txt": "a", other: "" });
  await p.ok("b");
  assertEquals(await reason(p, "b"), undefined);
  p.write({ "a.txt": "b" });
  assertEquals(await reason(p, "b"), "build/g.txt changed");
  script("^/g.txt");
  assertMatch((await p.fails("b")).stderr, /\^\^\/ is the build directory/);
});
