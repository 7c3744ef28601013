import { assert, assertEquals, assertMatch, assertStringIncludes, e2e } from "../support/mod.ts";
import { assertRefused, printed } from "./support.ts";

const STEP = `env((e) => e.Command("^/top", [], { CMD: "echo top > \${_TARGET}", CMD_DESC: "Making" }));`;

e2e("tasks run once, after their dependencies, with their actions in order", async (p) => {
  p.script(`
    task("a", () => console.log("a"));
    task("b", { depends: "a" }, async () => { await new Promise((done) => setTimeout(done, 5)); console.log("b1"); });
    task("c", () => console.log("c"));
    task("b", { deps: ["c"] }, () => console.log("b2"));
    env(() => { task("inner", () => console.log("inner")); });
    defaultTask(() => console.log("default"));`);
  assertEquals(printed(await p.ok("b", "a", "inner", "b")), ["a", "c", "b1", "b2", "inner"]);
  assertEquals(printed(await p.ok()), ["default"]);
});

e2e("a task builds the top-level steps first, and each action's steps after it", async (p) => {
  p.script(`${STEP}
    task("t", () => { console.log("one"); env((e) => e.Copy("^/copy", "^/top")); });
    task("t", () => console.log(Deno.readTextFileSync("build/copy")));`);
  assertEquals(printed(await p.ok("t")), [
    "[1/1] Making build/top",
    "one",
    "[1/1] Copy build/top => build/copy",
    "top",
  ]);
});

e2e("a task with autoconf: false neither configures nor builds the top-level steps", async (p) => {
  p.script(`configure(() => console.log("configuring")); task("t", { autoconf: false }, () => console.log("t"));`);
  assertEquals(printed(await p.ok("t")), ["t"]);
  assert(!p.exists("build"));
  p.script(`${STEP} task("t", { autoconf: false }, () => env((e) => e.Directory("own")));`);
  await p.ok("t");
  assertEquals([p.exists("own"), p.exists("build/top")], [true, false]);
});

e2e("parameters reach the action, getTask and variables as literal text", async (p) => {
  p.script(`
    const params = [param("name", "world", true, "Who"), param("loud", null, false, "Shout"), param("x", null, true, "")];
    const early = env().expand("\${prefix}");
    task("db:greet", { params }, (t, values) => {
      console.log(JSON.stringify([values, t.get("name"), t.args, env().expand("\${db:greet:name}"), early]));
    });
    task("other", () => console.log(getTask("db:greet").params.name));`);
  const greet = async (...args) => JSON.parse((await p.ok("db:greet", ...args)).stdout);
  assertEquals(await greet(), [{ name: "world", loud: false, x: null }, "world", [], "world", "/usr/local"]);
  const name = "${CC} é=$(x) '";
  assertEquals(
    await greet(`--name=${name}`, "--loud", "--", "-j", "b c"),
    [{ name, loud: true, x: null }, name, ["-j", "b c"], name, "/usr/local"],
  );
  assertEquals(printed(await p.ok("other", "db:greet", "--name=later"))[0], "later");
});

e2e("a wrong task or parameter is refused before anything is built", async (p) => {
  p.script(`${STEP} task("flash", { params: [param("port", "a", true, ""), param("fast", false, false, "")] });`);
  for (
    const [args, message] of [
      [["default", "flsh"], "Unknown task 'flsh'. Did you mean 'flash'?"],
      [["flash", "--prot=1"], "Did you mean '--port'?"],
      [["flash", "--port"], "needs a value"],
      [["flash", "--fast=no"], "takes no value"],
      [["default", "distclean", "flsh"], "Unknown task"],
    ]
  ) {
    const { code, stderr, lines } = await p.fails(...args);
    assertStringIncludes(stderr, message);
    assertEquals([code, lines], [2, []]);
  }
});

e2e("a cycle or an unknown dependency is an error at the declaration, before anything is built", async (p) => {
  await assertRefused(p, [
    [`${STEP} defaultTask({ depends: "a" }); task("a", { depends: "b" }); task("b", { depends: "a" });`, /a -> b -> a/],
    [`${STEP} defaultTask({ depends: "instal" });`, /Unknown task 'instal'. Did you mean 'install'/],
  ]);
  assert(!p.exists("build/top"));
});

e2e("clean and -T neither configure nor build, even for a top-level build()", async (p) => {
  p.script(`configure(() => checkCCompiler());
    env((e) => e.Command("^/tool", [], { CMD: "cp /bin/true \${_TARGET}" }));
    await build();
    sh("build/tool");
    clean(() => console.log("own clean"));`);
  assertEquals(printed(await p.ok("clean")), ["own clean"]);
  assertMatch((await p.ok("-T")).stdout, /^Tasks:\n +clean .*\n +configure .*\n +--prefix=PREFIX/);
  assertStringIncludes((await p.ok("uninstall")).stdout, "Nothing to uninstall");
  assert(!p.exists("build"));
  await p.ok("configure");
  assert(!p.exists("build/tool"));
  await p.ok();
  assert(p.exists("build/tool"));
  assertEquals(printed(await p.ok("distclean")), ["own clean"]);
  assert(!p.exists("build"));
});

e2e("tasks after clean build again, also what an action registered", async (p) => {
  p.script(`${STEP} task("t", () => { console.log("action"); env((e) => e.Copy("^/copy", "^/top")); });`);
  const result = await p.ok("t", "clean", "t");
  assertEquals(result.lines.length, 4);
  assertEquals(printed(result).filter((line) => line === "action").length, 1);
  assertEquals(p.read("build/copy"), "top\n");
});

e2e("tasks after distclean run in a fresh load, also when it is a dependency", async (p) => {
  p.script(`console.log("load"); let found;
    configure(() => { found = checkProgram("sh"); });
    env((e) => e.Command("^/out", [], { CMD: "echo " + !!found + " > \${_TARGET}" }));
    task("again", { depends: ["distclean", "default"] }, () => console.log("done"));`);
  for (const args of [["distclean", "default"], ["again"], ["default", "distclean", "default"]]) {
    const result = await p.ok(...args);
    assertEquals(printed(result).filter((line) => line === "load").length, 2);
    assertStringIncludes(result.stdout, "Checking for program 'sh'");
    assertEquals([result.lines.length, p.read("build/out")], [1, "true\n"]);
  }
});

e2e("install uses the remembered prefix, and uninstall undoes it", async (p) => {
  p.script(`${STEP} install(() => env((e) => e.Install("\${prefix}/share/", "^/top")));`);
  await p.ok("configure", `--prefix=${p.outside}/usr`);
  await p.ok("install", "clean");
  assertEquals(p.read("../usr/share/top"), "top\n");
  assertEquals(printed(await p.ok("-v", "uninstall"))[0], `Removing ${p.outside}/usr/share/top`);
  assert(!p.exists("../usr"));
});

e2e("a failure is not lost when build() is not awaited, and can be caught when it is", async (p) => {
  const failing = `env((e) => e.Command("out", [], { CMD: "exit 3" }));`;
  p.script(`defaultTask(() => { ${failing} build(); }); defaultTask(() => console.log("went on"));`);
  const { stdout, stderr } = await p.fails();
  assertStringIncludes(stderr, "Failed to build out");
  assert(!stdout.includes("went on"));
  p.script(`defaultTask(async () => { ${failing} await build().catch(() => console.log("caught")); });`);
  assertStringIncludes((await p.run()).stdout, "caught");
});

e2e("a chain of 20,000 tasks runs in order", async (p) => {
  p.script(`let ran = 0;
    for (let i = 0; i < 20000; i++) task("t" + i, { depends: i ? "t" + (i - 1) : [] }, () => { if (ran === i) ran++; });
    defaultTask({ depends: "t19999" }, () => console.log(String(ran)));`);
  assertEquals(printed(await p.ok()), ["20000"]);
});
