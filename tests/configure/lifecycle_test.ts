import { assertRefused, printed } from "../script/support.ts";
import { assert, assertEquals, assertStringIncludes, e2e } from "../support/mod.ts";

e2e("with no action, configure speaks only when it is asked for", async (p) => {
  p.script(`defaultTask(() => touch(buildDir() + "/made"));`);
  assertEquals((await p.ok()).stdout, "");
  assertEquals(printed(await p.ok("configure", "--prefix=/opt")), ["Configuring project...", "Setting prefix... /opt"]);
});

e2e("configure runs once, before the first environment, with the command line's parameters", async (p) => {
  p.script(`configure({ params: param("with", "none", true, "") }, (_, params) => console.log("action", params.with));
    env((e) => console.log(e.expand("\${prefix} \${configure:with}")));
    task("t", { depends: "configure" });`);
  assertEquals(printed(await p.ok("t", "configure", "--with=x", "--prefix=/p")).slice(2), ["action x", "/p x"]);
  assertEquals(printed(await p.ok("t")), ["/p x"]);
  assertEquals(printed(await p.ok("configure", "--with=y")).slice(2), ["action y", "/p y"]);
  const { stdout, stderr } = await p.fails("configure", "--wiht=z");
  assertStringIncludes(stderr, "Did you mean '--with'?");
  assertEquals([stdout, printed(await p.ok())], ["", ["/p y"]]);
});

e2e("a failed configure leaves the project unconfigured, with its parameters", async (p) => {
  p.write({ "flag": "" });
  p.script(`autoconf(false); configure(() => sh("test -e flag"));
    defaultTask(() => env((e) => console.log(e.expand("\${prefix}"))));`);
  assertStringIncludes((await p.fails()).stderr, "must be configured");
  await p.ok("configure");
  assertEquals(printed(await p.ok()), ["/usr/local"]);
  p.remove("flag");
  await p.fails("configure", "--prefix=/kept");
  assertStringIncludes((await p.fails()).stderr, "must be configured");
  p.write({ "flag": "" });
  assertEquals(printed(await p.ok("configure", "default")).at(-1), "/kept");
});

e2e("the tasks that configure depends on are part of it", async (p) => {
  p.script(`task("fetch", () => sh("echo fetched")); configure({ depends: "fetch" }, () => sh("echo own")); env();`);
  assertEquals(printed(await p.ok("fetch")).slice(2), ["fetched", "own"]);
  assertEquals(printed(await p.ok()), []);
  assertEquals(printed(await p.ok("fetch")), ["fetched"]);
});

e2e("a replay that misses a file leads to a real run next time", async (p) => {
  p.script(`configure(() => { sh("echo text > made"); Deno.readTextFileSync("made"); });`);
  await p.ok();
  p.remove("made");
  await p.fails();
  await p.ok();
  assert(p.exists("made"));
});

e2e("a mistake in configure is an error at the script's line", (p) =>
  assertRefused(p, [
    [`configure(async () => { await 0; checkLib("m"); });`, /action of configure must be synchronous/],
    [`task("a", async () => {}); configure({ depends: "a" });`, /task 'a', which configure depends on, must be sync/],
    [
      `configure({ depends: "later" }); env(); task("later");`,
      /Unknown task 'later'.*\n.*before the first top-level env/,
    ],
    [`env(); configure({ params: param("x", "", true, "") });`, /before the first top-level env/],
    [`configure(() => checkCHeader("a.h", { checkCppPath: [] }));`, /Did you mean 'checkCpppath'/],
    [`configure(() => checkCfg({}));`, /a package or a program/],
    [`configure(() => customCheck("Checking", () => {}));`, /without calling op.complete/],
    [`configure(() => customCheck("Checking", (op) => op.test("ls -l")));`, /a list of words/],
    [`configure(() => { build(); });`, /cannot be used while configuring/],
  ]));

e2e("a damaged configuration stops a build, but not listing, cleaning or configuring", async (p) => {
  p.script(`variant("a"); configure(() => sh("true"));
    withVariants(() => env("e", (e) => console.log(e.expand("\${prefix}"))));`);
  await p.ok("configure", "--prefix=/lost");
  const [file] = p.list().filter((path) => /config-.*json$/.test(path));
  for (const text of ["{", `{ "version": 1, "data": { "entries": 5 } }`]) {
    p.write({ [file]: text });
    assertStringIncludes((await p.fails()).stderr, `${file} is damaged. Run \`rscons configure\``);
    await p.ok("-T");
    assertStringIncludes((await p.ok("configure", "--prefix=/new")).stderr, `warning: ${file} is damaged`);
    assertEquals(printed(await p.ok()), ["/new"]);
  }
  p.write({ [file]: `{ "version": 99 }` });
  assertStringIncludes((await p.fails("configure")).stderr, "newer");
  p.write({ [file]: "" });
  await p.ok("distclean");
  assert(!p.exists("build"));
});

e2e("passing over the compiler that CC names is a warning, once", async (p) => {
  p.script(`configure(() => checkCCompiler());`);
  const options = { env: { CC: "no-such-cc" } };
  assertStringIncludes((await p.ok(options)).stderr, "CC=no-such-cc cannot compile a program, so gcc is used");
  assertEquals((await p.ok(options)).stderr, "");
});
