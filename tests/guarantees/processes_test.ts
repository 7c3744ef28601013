import { refuseOldDeno } from "../../lib/system/deno_version.ts";
import { walkSync } from "../../lib/system/std/fs.ts";
import { RUN_BUNDLE } from "../../scripts/ship/bundle.ts";
import { assert, assertEquals, assertIdle, assertMatch, assertThrows, e2e, gate, isRunning } from "./support.ts";
import { bundlePath, JOURNAL, type Project, reached, ROOT, waitUntil } from "./support.ts";

e2e("Ctrl-C belongs to the command that sh runs, and the run ends after it", { tools: ["setsid"] }, async (p) => {
  p.write({ debugger: `#!/bin/sh\ntrap 'echo >> halts' INT\n${gate("debugger")}\necho > survived\n`, halts: "" });
  p.script(`defaultTask(() => { sh("./debugger"); Deno.writeTextFileSync("went-on", ""); });`);
  const run = p.start("setsid", ...p.command);
  await reached(p, "debugger");
  for (const count of [1, 2, 3]) {
    Deno.kill(-run.pid, "SIGINT");
    await waitUntil(() => p.read("halts").length === count || run.ended);
  }
  p.write({ "debugger.go": "" });
  assertEquals([(await run.result).code, p.exists("survived"), p.exists("went-on")], [130, true, false]);
});

e2e("SIGTERM still ends a command that has outlived Ctrl-C", { tools: ["setsid"] }, async (p) => {
  p.write({ server: `#!/bin/sh\ntrap 'echo > halted' INT\n${gate("server")}\n` });
  p.script(`sh("./server");`);
  const run = p.start("setsid", ...p.command), pid = await reached(p, "server");
  Deno.kill(-run.pid, "SIGINT");
  await waitUntil(() => p.exists("halted"));
  run.kill("SIGTERM");
  assertEquals([(await run.result).code, isRunning(pid)], [143, false]);
});

const WAYS_TO_RUN = {
  "a step": `env((e) => e.Command("out", [], { CMD: ["./job"] }));`,
  sh: `sh("./job");`,
  shAsync: `await shAsync("./job");`,
};
for (const [what, script] of Object.entries(WAYS_TO_RUN)) {
  e2e(`signals ignored at the start stop neither rscons nor ${what}`, { tools: ["setsid"] }, async (p) => {
    p.write({ job: `#!/bin/sh\n${gate("job")}\necho whole > out\n` });
    p.script(script);
    const run = p.start("setsid", "sh", "-c", `trap '' HUP INT; exec "$@"`, "sh", ...p.command);
    await reached(p, "job");
    for (const signal of ["SIGHUP", "SIGINT"] as const) Deno.kill(-run.pid, signal);
    p.write({ "job.go": "" });
    assertEquals([(await run.result).code, p.read("out")], [0, "whole\n"]);
  });
}

e2e("a step ends with its command and all its output, and a daemon that holds the pipes lives on", async (p) => {
  p.write({ daemon: `#!/bin/sh\n${gate("daemon")}\necho late; echo late >&2\necho > wrote\n` });
  p.script(`env((e) => {
    e.Command("out", [], { CMD: "./daemon & seq 100000", CMD_STDOUT: "out" });
    e.Command("next", "out", { CMD: "touch daemon.go; until [ -e wrote ]; do sleep 0.02; done; touch next" });
  });`);
  const { stdout, stderr } = await p.ok();
  assertEquals(p.read("out"), await p.exec("seq", "100000"));
  assert(!(stdout + stderr).includes("late"));
});

e2e("a daemon that never stops writing holds up no step", async (p) => {
  p.script(`env((e) => e.Command("out", [], { CMD: "while echo chatter; do sleep 0.01; done & touch out" }));`);
  assertEquals((await p.ok()).lines, ["Command out"]);
});

e2e("a job that has cleared its environment and outlives a kill is ended by the next build", async (p) => {
  p.write({ job: `#!/bin/sh\n[ -e job.began ] || { ${gate("job")}; }\necho > out\n` });
  p.script(
    `env((e) => e.Command("out", e.Command("first", [], { CMD: "touch first" }), { CMD: ["env", "-i", "./job"] }));`,
  );
  const killed = p.spawn(), job = await reached(p, "job");
  // Its line in the note is written just after it starts.
  const note = p.list("build/.rscons").find((name) => name.startsWith("jobs-"));
  await waitUntil(() => p.read(`build/.rscons/${note}`).includes(`\n${job} `));
  killed.kill("SIGKILL");
  await killed.exited;
  await p.ok();
  assert(!isRunning(job));
});

for (const call of ["sh", "await shAsync"]) {
  e2e(`while ${call} runs, another build may go ahead and write the journal anew`, async (p) => {
    const step = (name: string) => `e.Command("^/" + ${name}, [], { CMD: ["touch", "\${_TARGET}"] })`;
    p.script(`env((e) => ${step('"before"')});
      task("many", () => env((e) => { for (let n = 0; n < 50; n++) ${step("n")}; }));
      task("serve", async () => { ${call}(${JSON.stringify(gate("server"))}); env((e) => ${step('"after"')}); });`);
    const server = p.spawn("serve");
    await reached(p, "server");
    // While it is open, its number cannot be given to its successor.
    using journal = Deno.openSync(p.path(JOURNAL));
    const other = await p.ok("many");
    assertEquals([other.stderr, other.lines.length], ["", 50]);
    assert(Deno.statSync(p.path(JOURNAL)).ino !== journal.statSync().ino, "the journal was compacted");
    p.write({ "server.go": "" });
    assertEquals((await server.result).lines, ["Command build/before", "Command build/after"]);
    await assertIdle(p, "many", "serve");
  });
}

e2e("without file locks a build works, and says what it cannot guard", { tools: ["strace"] }, async (p) => {
  p.script(`env((e) => e.Command("^/out", [], { CMD: ["touch", "\${_TARGET}"] }));`);
  await p.ok("-T");
  const failingLocks = ["-f", "-o", "/dev/null", "-e", "trace=flock", "-e", "inject=flock:error=ENOLCK"];
  const { code, stderr, lines } = await p.start("strace", ...failingLocks, ...p.command).result;
  assertEquals([code, lines], [0, ["Command build/out"]]);
  assertMatch(stderr, /^rscons: warning: cannot lock .*two builds[^\n]*\n$/);
  await assertIdle(p);
});

e2e("output that cannot be written is a failure", { tools: ["/dev/full"] }, async (p) => {
  p.script(`env((e) => e.Command("^/out", [], { CMD: ["touch", "\${_TARGET}"] }));`);
  for (const option of ["--graph", "--version", "-j1"]) {
    const { code, stderr } = await p.start("sh", "-c", `"$@" > /dev/full`, "sh", ...p.command, option).result;
    assertEquals([code, stderr], [1, "rscons: Cannot write the output: No space left on device.\n"]);
  }
});

Deno.test("a Deno that is too old is named, with the version needed", () => {
  for (const old of ["1.46.3", "2.6.10"]) {
    assertThrows(() => refuseOldDeno(old), Error, `Deno ${old}, and rscons needs Deno 2.7`);
  }
  for (const version of ["2.7.0", "2.10.1+abc", "3.0.0"]) refuseOldDeno(version);
});

Deno.test("the source has no `using`, which Deno 2.2 could not parse in the bundle to say that it is too old", () => {
  const files = [...walkSync(`${ROOT}/lib`)].map(({ path }) => path).filter((path) => path.endsWith(".ts"));
  assert(files.length > 100);
  assertEquals(files.filter((path) => /^\s*(await )?using \w+ =/m.test(Deno.readTextFileSync(path))), []);
});

const NOBODY = 65534;

/** Makes the project another user's, with a copy of rscons that they can run. Gives the function that runs it as them. */
async function handToUser(p: Project): Promise<(...args: string[]) => Promise<string>> {
  const command = [`${p.outside}/deno`, ...RUN_BUNDLE, `${p.outside}/rscons`];
  Deno.copyFileSync(Deno.execPath(), command[0]);
  Deno.copyFileSync(await bundlePath(), command.at(-1)!);
  await p.exec("chown", "-R", `${NOBODY}:${NOBODY}`, p.outside);
  const asUser = [`--reuid=${NOBODY}`, `--regid=${NOBODY}`, "--clear-groups", "env", "-i", `HOME=${p.outside}`];
  return (...args) => p.exec("setpriv", ...asUser, "PATH=/usr/bin:/bin", ...command, ...args);
}

for (const userBuildsFirst of [true, false]) {
  const name = `after root has compiled and installed${userBuildsFirst ? "" : " in a new project"}, the user can go on`;
  e2e(name, { tools: ["setpriv"], missing: Deno.uid() === 0 ? [] : ["root"] }, async (p) => {
    const source = (n: number) => `int main(void) { return ${n}; }\n`;
    p.write({ "main.c": source(1) });
    p.script(`configure(() => checkCCompiler());
      const app = env((e) => {
        e.Program("^/app", glob("**/*.c").filter((file) => !file.startsWith("build/")));
        e.Command("gen/deep/list", glob("*.c", "new/*.c"), { CMD: "cat \${_SOURCES} > \${_TARGET}" });
        if (glob("new").length) e.Command("tree", "main.c", { CMD: "mkdir -p tree/a; cat main.c > tree/a/b" });
      });
      install(() => app.Install("../usr/bin/", "^/app"));`);
    const user = await handToUser(p);
    if (userBuildsFirst) await user();
    p.write({ "main.c": source(2), "new/part.c": "int part;\n" });
    await p.ok("install", { env: { SUDO_UID: String(NOBODY) } });
    assertEquals(Deno.statSync(p.path("../usr/bin/app")).uid, 0);
    assertEquals(await user("--explain"), "");
    p.write({ "main.c": source(3), "new/part.c": "int part = 1;\n" });
    await user("configure", "default");
    assertEquals([(await p.start("build/app").result).code, p.read("tree/a/b")], [3, source(3)]);
    await user("clean");
    assertEquals(["build/app", "gen", "tree"].filter((path) => p.exists(path)), []);
    await user("distclean");
    assertEquals(p.list(), ["Rsconscript.ts", "main.c", "new/part.c"]);
  });
}
