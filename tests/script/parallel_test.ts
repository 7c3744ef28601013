import { assert, assertEquals, assertMatch, e2e, waitUntil } from "../support/mod.ts";
import { printed } from "./support.ts";

/** `await at("x")` waits until another task has called `reach("x")`. */
const POINTS = `
  const points = {}, point = (name) => points[name] ??= Promise.withResolvers();
  const at = (name) => point(name).promise, reach = (name) => point(name).resolve();`;

e2e("parallel tasks overlap, share what both need, and keep their output together", async (p) => {
  p.script(`${POINTS}
    task("shared", () => console.log("shared"));
    task("a", { depends: "shared" }, async () => { console.log("a1"); reach("a"); await at("b"); console.log("a2"); });
    task("b", { depends: "shared" }, async () => { await at("a"); console.log("b%d", 1); console.log("b2"); reach("b"); });
    task("all", { depends: ["a", "b"], parallel: true }, () => console.log("all"));
    task("needs", (task) => task.needs(["a", "b"], { parallel: true }));`);
  assertEquals(printed(await p.ok("-j2", "all")), ["shared", "a1", "a2", "b1", "b2", "all"]);
  assertEquals(printed(await p.ok("-j2", "needs")), ["shared", "a1", "a2", "b1", "b2"]);
  assertMatch((await p.fails("-j1", "needs")).stderr, /awaits a promise that nothing will settle/);
});

e2e("no more than -j tasks run at once, also where groups nest", async (p) => {
  p.script(`
    let now = 0, most = 0;
    for (const group of ["x", "y"]) {
      namespace(group, () => { for (const name of "abc") task(name, async () => {
        most = Math.max(most, ++now);
        await new Promise((done) => setTimeout(done, 5));
        now--;
      }); });
      task(group, (task) => task.needs(group + ":*", { parallel: true }));
    }
    defaultTask({ depends: ["x", "y"], parallel: true }, () => console.log(most));`);
  assertEquals([printed(await p.ok("-j1")), printed(await p.ok("-j2"))], [["1"], ["2"]]);
});

e2e("after a failure no further task begins, unless -k is given", async (p) => {
  p.script(`
    task("inner", () => { throw new Error("first"); });
    task("bad", (task) => task.needs("inner"));
    task("worse", () => { throw new Error("second"); });
    task("after", { depends: "bad" }, () => console.log("after"));
    task("free", () => console.log("free"));
    defaultTask({ depends: ["bad", "after", "worse", "free"], parallel: true }, () => console.log("default"));
    task("again", async (task) => {
      await task.needs(["worse", "free"], { parallel: true }).catch(() => console.log("caught"));
      await task.needs("free");
    });`);
  const stopped = await p.fails("-j1"), kept = await p.fails("-kj1");
  assertEquals([printed(stopped), stopped.stderr.match(/first|second/g)], [[], ["first"]]);
  assertEquals([printed(kept), kept.stderr.match(/first|second/g)!.sort()], [["free"], ["first", "second"]]);
  assertEquals(printed(await p.ok("-j1", "again")), ["caught", "free"]);
});

e2e("tasks that wait for each other, or clean beside others, are refused", async (p) => {
  p.script(`
    task("a", (task) => task.needs("b"));
    task("b", (task) => task.needs("a"));
    task("c");
    task("cycle", { depends: ["a", "b"], parallel: true });
    task("rebuild", { depends: ["clean", "c"], parallel: true });`);
  assertMatch((await p.fails("-j2", "cycle")).stderr, /The tasks form a cycle: (a -> b -> a|b -> a -> b)/);
  assertMatch((await p.fails("rebuild")).stderr, /Rsconscript\.ts:6: Task 'clean' .*cannot run beside/);
});

e2e("the steps of parallel tasks share a build, and with -k a failed step fails only its own task", async (p) => {
  p.script(`
    const e = env();
    const step = (name, command) => e.Command("^/" + name, [], { CMD: command + " && touch \${_TARGET}" });
    const meet = (mine, other) => \`touch \${mine}; while [ ! -e \${other} ]; do sleep 0.01; done\`;
    task("a", async () => { step("a", meet("a.on", "b.on")); await build(); console.log("a built"); });
    task("b", async () => { step("b", meet("b.on", "a.on") + "; false"); await build(); console.log("b built"); });
    defaultTask({ depends: ["a", "b"], parallel: true });`);
  assertEquals((await p.fails("-kj2")).stdout.match(/. built/g), ["a built"]);
  assertEquals([p.exists("build/a"), p.exists("build/b")], [true, false]);
});

e2e("a failed top-level step fails every parallel task that needs it", async (p) => {
  p.script(`
    env((e) => e.Command("^/x", [], { CMD: "false" }));
    for (const name of "ab") task(name, () => console.log("ran", name));
    task("c", { autoconf: false }, () => console.log("ran c"));
    defaultTask({ depends: ["a", "b", "c"], parallel: true });`);
  assertEquals((await p.fails("-kj1")).stdout.match(/ran ./g), ["ran c"]);
});

e2e("a task's steps stay out of another's build until it asks", async (p) => {
  p.script(`${POINTS}
    task("slow", async () => {
      const e = env("slow");
      e.Command("^/out", [], { CMD: "echo \${WORD} > \${_TARGET}" });
      reach("registered");
      await at("built");
      e.vars.WORD = "late";
    });
    task("quick", async () => {
      await at("registered");
      sh("true");
      env("quick").Write("^/out", "quick");
      await build();
      reach("built");
    });
    defaultTask({ depends: ["quick", "slow"], parallel: true });`);
  await p.ok("-j2");
  assertEquals([p.read("build/slow/out"), p.read("build/quick/out")], ["late\n", "quick"]);
});

e2e("a signal stops parallel tasks, whatever they wait for", async (p) => {
  p.script(`
    task("timer", async () => { console.log("waiting"); await new Promise((done) => setTimeout(done, 1e6)); });
    task("step", () => {
      console.log("held");
      env().Command("^/x", [], { CMD: "touch begun; sleep 1000" });
    });
    task("later", () => touch("later"));
    defaultTask({ depends: ["timer", "step", "later"], parallel: true });`);
  const running = p.spawn("-kj2");
  await waitUntil(() => p.exists("begun"));
  running.kill("SIGTERM");
  const { code, stdout } = await running.result;
  assertEquals(code, 143);
  assertMatch(stdout, /waiting\n.*held\n/s);
  assert(!p.exists("later"));
});

e2e("the task test runs beside others, whether or not they have built first", async (p) => {
  p.script(`
    env((e) => {
      e.Write("^/made", "");
      e.Test("good", ["test", "-e", "build/made"], { data: "^/made" });
      e.Test("bad", "false");
    });
    task("lint", () => console.log("linted"));
    defaultTask({ depends: ["lint", "test"], parallel: true });`);
  for (const jobs of ["-kj1", "-kj2"]) {
    const { stdout } = await p.fails(jobs);
    assertMatch(stdout, /linted/);
    assertMatch(stdout, /1 passed, 1 failed/);
    p.remove("build");
  }
});

e2e("the commands of parallel tasks overlap, and cd needs a body there", async (p) => {
  p.script(`
    const meet = (mine, other) => shAsync(\`echo \${mine}1; touch \${mine}; until [ -e \${other} ]; do sleep 0.01; done; echo \${mine}2\`);
    task("a", () => meet("a", "b"));
    task("b", () => meet("b", "a"));
    task("move", () => cd("/"));
    defaultTask({ depends: ["a", "b"], parallel: true });
    task("wander", { depends: ["a", "move"], parallel: true });`);
  assertMatch((await p.ok("-j2")).stdout, /^(a1\na2\nb1\nb2|b1\nb2\na1\na2)\n$/);
  assertMatch((await p.fails("-j2", "wander")).stderr, /Rsconscript\.ts:5: cd: .*side by side/);
});
