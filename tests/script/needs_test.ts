import { assertEquals, assertStringIncludes, e2e } from "../support/mod.ts";
import { assertRefused, printed } from "./support.ts";

const SHOW = `const show = (t, values) => console.log(t.name, JSON.stringify(values), JSON.stringify(t.args));`;

e2e("needs hands params and args down through any depth and across namespaces", async (p) => {
  p.script(`${SHOW}
    task("deep", show);
    namespace("db", () => {
      task("deep", (t) => t.needs("schema:up"));
      task("migrate", (t) => t.needs(["deep", "web:start"]));
      namespace("schema", () => task("up", show));
    });
    namespace("web", () => task("start", (t) => t.needs("deep")));
    task("top", { params: param("to", "dev", true, "") }, (t) => t.needs("db:migrate"));`);
  assertEquals(printed(await p.ok("top", "--to=live", "--", "a", "b")), [
    `db:schema:up {"to":"live"} ["a","b"]`,
    `deep {"to":"live"} ["a","b"]`,
  ]);
});

e2e("a needed task sees its defaults, then the caller's values, overrides and its own command line", async (p) => {
  p.script(`${SHOW}
    const all = (names, value) => [...names].map((name) => param(name, value, true, ""));
    task("inner", { params: all("abcd", "default") }, show);
    task("outer", { params: all("bcd", "caller") }, (t) =>
      t.needs("inner", { params: { c: "override", d: "override" }, args: ["new"] }));`);
  assertEquals(printed(await p.ok("outer", "inner", "--d=given", "--", "old")), [
    `inner {"a":"default","b":"caller","c":"override","d":"given"} ["new"]`,
    `inner {"a":"default","b":"default","c":"default","d":"given"} ["old"]`,
  ]);
});

e2e("a needed task runs once for each distinct set of values and args", async (p) => {
  p.script(`
    task("declares", { params: param("n", "0", true, "") }, (t, { n }) => console.log("declares", n, ...t.args));
    task("bare", (t) => console.log("bare", JSON.stringify(t.params)));
    defaultTask(async (t) => {
      for (const params of [{ n: "1" }, { n: "1", other: true }, { other: true, n: "1" }, { n: "2" }]) {
        await t.needs(["declares", "bare"], { params });
      }
      await t.needs("declares", { params: { n: "2" }, args: ["x"] });
    });`);
  assertEquals(printed(await p.ok()), [
    "declares 1",
    `bare {"n":"1"}`,
    `bare {"n":"1","other":true}`,
    "declares 2",
    `bare {"n":"2"}`,
    "declares 2 x",
  ]);
});

e2e("a star names the tasks directly in a namespace, and depends hands nothing down", async (p) => {
  p.script(`${SHOW}
    task("plain", show);
    namespace("db", () => {
      task("z", { depends: "plain" }, show);
      namespace("inner", () => task("no", show));
      task("a", show);
      task("all", { params: param("v", false, false, "") }, (t) => t.needs("db:*"));
    });`);
  assertEquals(printed(await p.ok("db:all", "--v")), [`plain {} []`, `db:z {"v":true} []`, `db:a {"v":true} []`]);
});

e2e("the steps of a needed task see its values as variables", async (p) => {
  p.script(`
    task("make", { params: param("n", "0", true, "") }, () => {
      env((e) => e.Command("out\${make:n}", [], { CMD: "echo \${make:n} > \${_TARGET}" }));
    });
    defaultTask(async (t) => {
      await Promise.all(["1", "2"].map((n) => t.needs("make", { params: { n } })));
      sh("cat out1 out2");
    });`);
  assertEquals(printed(await p.ok()).slice(-2), ["1", "2"]);
});

e2e("a task may need itself with other values", async (p) => {
  p.script(`task("count", { params: param("n", "3", true, "") }, async (t, { n }) => {
    if (n > 1) await t.needs("count", { params: { n: String(n - 1) } });
    console.log(n);
  });`);
  assertEquals(printed(await p.ok("count")), ["1", "2", "3"]);
});

e2e("a needs that is not awaited still runs, may run commands, and fails the task", async (p) => {
  p.script(`
    task("slow", async () => { await new Promise((done) => setTimeout(done, 10)); sh("echo slow"); throw new Error("late"); });
    defaultTask((t) => { t.needs("slow"); });`);
  const { stdout, stderr } = await p.fails();
  assertEquals(stdout, "slow\n");
  assertStringIncludes(stderr, "Rsconscript.ts:2: late");
});

e2e("a cycle, an unknown name or a missing await in needs is an error at the script's line", (p) =>
  assertRefused(p, [
    [`task("a", (t) => t.needs("default")); defaultTask((t) => t.needs("a"));`, /default -> a -> default/],
    [`let n = 0; defaultTask((t) => t.needs("default", { args: [String(n++)] }));`, /default -> default/],
    [`task("db:a"); defaultTask((t) => t.needs("bd:*"));`, /No task matches 'bd:\*'. Did you mean 'db:\*'/],
    [`task("a"); defaultTask((t) => { t.needs("a"); sh("true"); });`, /`needs`.*still running.*`await`/],
    [
      `const wait = (ms) => new Promise((done) => setTimeout(done, ms)); let go; const started = new Promise((r) => go = r);` +
      `task("a", () => (go(), wait(0))); defaultTask(async (t) => { t.needs("a"); await started; rscons("."); });`,
      /rscons: a `needs`.*still running/,
    ],
  ]));
