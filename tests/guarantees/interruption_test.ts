import { assert, assertEquals, assertIdle, assertMatch, e2e, gate, isRunning, printing } from "./support.ts";
import { type Project, reached, seededRandom, sleep, waitUntil } from "./support.ts";

const KILLS = 50, JOBS = 2;

for (const withJobs of [false, true]) {
  const name = `after each of ${KILLS} kills of rscons ${withJobs ? "with its jobs" : "alone"}, ` +
    "the next build is right and redoes only what was running";
  e2e(name, { tools: ["setsid"], limitSeconds: 1800 }, async (p) => {
    const random = seededRandom(withJobs ? 1 : 2), parts = [0, 1, 2, 3], steps = parts.length + 3;
    p.write({ "main.c": printing(`#include "build/v.h"`) });
    p.script(`env((e) => {
      const parts = [${parts}].map((n) =>
        e.Command("^/part" + n, "in", { CMD: "printf + > \${_TARGET}; sleep 0.00" + n + "; cat in >> \${_TARGET}" }));
      e.Command("^/v.h", parts, { CMD: "printf '#define VALUE ' > \${_TARGET}; cat \${_SOURCES} >> \${_TARGET}" });
      e.Program("^/app", "main.c");
    });`);
    for (let round = 1, kills = 0; kills < KILLS; round++) {
      if (random.chance(0.1) && p.exists("build")) p.remove("build");
      p.write({ in: String(round) });
      const build = p.start("setsid", ...p.command, `-j${JOBS}`), moment = random.int(steps);
      const started = () => build.stdout.match(/^\[/gm)?.length ?? 0;
      await waitUntil(() => build.ended || (moment ? started() >= moment : p.exists("build")));
      await sleep(random.int(12));
      try {
        if (!build.ended) Deno.kill(withJobs ? -build.pid : build.pid, "SIGKILL");
      } catch { /* It ended meanwhile. */ }
      if ((await build.exited).signal === "SIGKILL") kills++;

      const { lines } = await p.ok(`-j${JOBS}`);
      assertEquals(await p.exec("build/app"), String(round * parts.length), `round ${round}`);
      const before = (await build.result).lines;
      assert(before.length + lines.length <= steps + JOBS, `round ${round} ran ${before}, and then ${lines}`);
    }
    await assertIdle(p);
  });
}

/** Two steps in a row; the second reads `in`, stops at a gate if `hold` exists, and then writes what it read. */
function gatedProject(p: Project) {
  p.write({
    in: "old",
    hold: "",
    job: `#!/bin/sh\ntext=$(cat in)\necho half > build/second\nif [ -e hold ]; then rm hold; ${gate("job")}; fi\n` +
      `echo $text > build/second\n`,
  });
  p.script(`env((e) => {
    e.Command("^/first", [], { CMD: "echo > build/first", CMD_DESC: "First" });
    e.Command("^/second", ["in", "^/first"], { CMD: ["./job"], CMD_DESC: "Second" });
  });`);
}

e2e("a job that outlives a kill cannot spoil the next build", async (p) => {
  gatedProject(p);
  const killed = p.spawn(), job = await reached(p, "job");
  killed.kill("SIGKILL");
  await killed.exited;
  p.write({ in: "new" });
  const next = p.spawn();
  // The next build may end the job or wait for it.
  await Promise.race([next.exited, waitUntil(() => next.stderr || next.ended)]);
  p.write({ "job.go": "" });
  const { code, lines } = await next.result;
  await waitUntil(() => !isRunning(job));
  assertEquals([code, lines.length, p.read("build/second")], [0, 1, "new\n"]);
  await assertIdle(p);
});

for (const [signal, status] of [["SIGINT", 130], ["SIGTERM", 143]] as const) {
  e2e(`after ${signal}, finished steps are kept and the interrupted one runs again`, async (p) => {
    gatedProject(p);
    const build = p.spawn();
    await reached(p, "job");
    build.kill(signal);
    assertEquals((await build.result).code, status);
    const { lines } = await p.ok();
    assertEquals([lines.length, p.read("build/second")], [1, "old\n"]);
    assertMatch(lines[0], /^Second/);
  });

  const SCRIPTS = {
    "a job": `env((e) => e.Command("^/out", [], { CMD: ["./parent"] }));`,
    "a builder's command": `env((e) => e.addBuilder({ name: "B", run: (step) => step.exec(["./parent"]) })("^/out"));`,
    "an sh command": `defaultTask(() => { sh("./parent"); Deno.writeTextFileSync("went-on", ""); });`,
  };
  for (const [what, script] of Object.entries(SCRIPTS)) {
    e2e(`${signal} stops ${what} with its children, even one that ignores it`, async (p) => {
      p.write({
        parent: `#!/bin/sh\n./child &\n${gate("parent")}\n`,
        child: `#!/bin/sh\ntrap '' INT TERM\n${gate("child")}\n`,
      });
      p.script(script);
      const build = p.spawn(), pids = [await reached(p, "parent"), await reached(p, "child")];
      build.kill(signal);
      assertEquals((await build.exited).code, status);
      await waitUntil(() => !pids.some(isRunning), "the children to end", 10_000);
      assert(!p.exists("went-on"));
    });
  }
}

for (const [whom, sign] of [["rscons", 1], ["the whole process group", -1]] as const) {
  e2e(`a job that answers an interrupt of ${whom} by succeeding is not trusted`, { tools: ["setsid"] }, async (p) => {
    p.write({ job: `#!/bin/sh\ntrap 'exit 0' INT TERM\necho half > out\n${gate("job")}\necho whole > out\n` });
    p.script(`env((e) => e.Command("out", [], { CMD: ["./job"] }));`);
    const build = p.start("setsid", ...p.command);
    await reached(p, "job");
    Deno.kill(sign * build.pid, "SIGINT");
    await build.result;
    p.write({ "job.go": "" });
    await p.ok();
    assertEquals(p.read("out"), "whole\n");
  });
}

e2e("a test that answers Ctrl-C by succeeding has not passed", { tools: ["setsid"] }, async (p) => {
  p.write({ job: `#!/bin/sh\ntrap 'exit 0' INT TERM\n${gate("job")}\nexit 1\n` });
  p.script(`env((e) => e.Test("job", ["./job"]));`);
  const run = p.start("setsid", ...p.command, "-j2", "test");
  await reached(p, "job");
  Deno.kill(-run.pid, "SIGINT");
  assertEquals((await run.result).code, 130);
  p.write({ "job.go": "" });
  await p.fails("test");
});

e2e("a second build waits for the first, says so, and finds nothing left to do", async (p) => {
  gatedProject(p);
  const first = p.spawn();
  await reached(p, "job");
  const second = p.spawn();
  await waitUntil(() => /waiting/i.test(second.stderr + second.stdout) || second.ended);
  assert(!second.ended);
  p.write({ "job.go": "" });
  const results = await Promise.all([first.result, second.result]);
  assertEquals(results.map(({ code, lines }) => [code, lines.length]), [[0, 2], [0, 0]]);
});

e2e("four builds started at once in a new project run each step once", async (p) => {
  p.script(
    `env((e) => { for (let n = 0; n < 8; n++) e.Command("^/" + n, [], { CMD: "echo >> log; echo > \${_TARGET}" }); });`,
  );
  await Promise.all([1, 2, 3, 4].map(() => p.ok()));
  assertEquals(p.read("log").length, 8);
});

e2e("a subsidiary script that shares the build directory does not wait, and no record is lost", async (p) => {
  const step = (name: string) =>
    `env((e) => e.Command("^/${name}", [], { CMD: "echo ${name} >> log; echo > \${_TARGET}" }));`;
  p.script(step("child"), "child.ts");
  p.script(`${step("before")} defaultTask(() => { rscons("child.ts"); ${step("after")} });`);
  await p.ok();
  await assertIdle(p);
  await assertIdle(p, "-f", "child.ts");
  assertEquals(p.read("log"), "before\nchild\nafter\n");
});

e2e("a closed output pipe ends the build quietly or not at all, and the next one is right", async (p) => {
  p.script(
    `env((e) => { for (let n = 0; n < 20; n++) e.Command("^/n" + n, [], { CMD: "seq 9999; echo > \${_TARGET}" }); });`,
  );
  const { stderr } = await p.start("sh", "-c", `"$@" | head -n 1`, "sh", ...p.command).result;
  assertEquals(stderr, "");
  await p.ok();
  assertEquals(p.list("build").filter((name) => /^n\d+$/.test(name)).length, 20);
  await assertIdle(p);
});
