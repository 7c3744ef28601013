import { assertRefused, printed } from "../script/support.ts";
import { assert, assertEquals, assertMatch, e2e } from "../support/mod.ts";

const SCRIPT = `
  configure({ params: param("tls", true, false, "Use TLS") }, () => {});
  env();
  task("deploy", { desc: "Ship it", params: [
    param("to", null, true, "Where", { required: true, choices: ["dev", "prod", "distclean"] }),
    param("port", "22", true, "Port"),
    param("sign", true, false, "Sign"),
  ] }, (_task, { to, port, sign }) => console.log(to, port, sign));
  task("other", () => console.log("other", getTask("configure").get("tls")));
  task("both", { depends: ["other", "deploy"] });
  task("hand", (task) => task.needs("deploy", { params: { to: task.args[0] ?? null } }));`;

e2e("a word after a parameter is its value, and after a flag a task", async (p) => {
  p.script(SCRIPT);
  assertEquals(printed(await p.ok("configure", "--prefix", "/opt")).at(-1), "Setting prefix... /opt");
  const lines = printed(await p.ok("deploy", "--to", "distclean", "--port", "other", "--no-sign", "other"));
  assertEquals(lines, ["distclean other false", "other true"]);
  assert(p.exists("build"));
  assertMatch((await p.fails("deploy", "--port", "-1")).stderr, /write --port=-1\./);
});

e2e("a parameter of clean that is declared after the first environment is read rightly", async (p) => {
  p.script(`
    configure(() => console.log("configuring"));
    env((e) => e.Write("^/made", ""));
    clean({ params: [param("what", "", true, ""), param("all", false, false, "")] }, (_, p) => console.log(p.what, p.all));
    task("make");`);
  assertEquals(printed(await p.ok("clean", "--what", "logs")).at(-1), "logs false");
  assert(!p.exists("build"));
  assert(printed(await p.ok("clean", "--all", "make")).includes("Configuring project..."));
  assert(p.exists("build/made"));
});

e2e("--no-flag turns off a flag that configure remembers", async (p) => {
  p.script(SCRIPT);
  await p.ok("configure", "--no-tls");
  assertEquals(printed(await p.ok("other")), ["other false"]);
  await p.ok("configure", "--tls");
  assertEquals(printed(await p.ok("other")), ["other true"]);
});

e2e("a script's own --help and --no-x keep their meaning", async (p) => {
  p.script(`
    env((e) => e.Write("^/made", ""));
    const params = [param("help", false, false, ""), param("no-x", false, false, ""), param("x", true, false, "")];
    task("t", { params }, (_task, values) => console.log(JSON.stringify(values)));`);
  assertEquals(printed(await p.ok("t", "--help", "--no-x")).at(-1), '{"help":true,"no-x":true,"x":true}');
  assert(p.exists("build/made"));
});

e2e("required and choices are checked before any task runs, and for what needs hands down", async (p) => {
  p.script(SCRIPT);
  await p.ok("configure");
  const missing = await p.fails("both");
  assertEquals([missing.code, missing.stdout], [2, ""]);
  assertMatch(missing.stderr, /'--to' is required: rscons deploy --to=TO\. The choices are dev, prod/);
  assertMatch((await p.fails("deploy", "--to=prd")).stderr, /one of dev, prod, distclean, not 'prd'.*'prod'/);
  assertMatch((await p.fails("hand", "--", "moon")).stderr, /not 'moon'/);
  assertEquals(printed(await p.ok("hand", "--", "dev")), ["dev 22 true"]);
  await assertRefused(p, [
    ['param("a", "x", true, "", { choices: ["y"] })', /not among its choices/],
    ['param("a", true, false, "", { choices: ["y"] })', /is a flag/],
  ]);
});

e2e("configure remembers a required parameter", async (p) => {
  p.script(`
    configure({ params: param("board", null, true, "Board", { required: true }) });
    env((e) => console.log(e.expand("\${configure:board}")));`);
  assertMatch((await p.fails()).stderr, /rscons configure --board=BOARD/);
  await p.ok("configure", "--board", "uno");
  assertEquals(printed(await p.ok()), ["uno"]);
});

e2e("TASK --help and -T show defaults and choices, and configure nothing", async (p) => {
  p.script(SCRIPT);
  const { stdout } = await p.ok("deploy", "--help");
  assertMatch(stdout, /^Usage: rscons \[options\] deploy --to=TO .*\n\nShip it\n/);
  for (const text of [stdout, (await p.ok("-T")).stdout]) {
    assertMatch(text, /--to=TO +Where \(one of dev, prod, distclean; required\)\n +--port=PORT +Port \(default: 22\)/);
    assertMatch(text, /--sign +Sign \(default: on; --no-sign turns it off\)/);
  }
  assertMatch((await p.ok("configure", "--help")).stdout, /--libdir=LIBDIR .*\(default: lib\)/);
  assert(!p.exists("build"));
});

e2e("completions know choices, --no-flag and --help, also in a subfolder", async (p) => {
  p.script(SCRIPT);
  p.write({ "sub/file": "" });
  const offered = async (...words: string[]): Promise<string[]> =>
    printed(await p.ok("--complete", "--", ...words, { cwd: "sub" })).map((line) => line.split("\t")[0]);
  assertEquals(await offered("deploy", "--to", "dev", "--"), ["--to=", "--port=", "--sign", "--no-sign", "--help"]);
  assertEquals(await offered("deploy", "--to=p"), ["--to=prod"]);
  assertEquals(await offered("deploy", "--to", "d"), ["dev", "distclean"]);
  assertEquals(await offered("deploy", "--sign", "ot"), ["other"]);
});
