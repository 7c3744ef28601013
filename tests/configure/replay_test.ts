import { MAIN, printed } from "../script/support.ts";
import { assert, assertEquals, assertStringIncludes, e2e } from "../support/mod.ts";

/** A compiler that notes each time it is started. */
const COUNTING_CC = '#!/bin/sh\necho started >> "${0%/*}/../starts"\nexec gcc "$@"\n';
const HEADING = ["Configuring project...", "Setting prefix... /usr/local"];

e2e("a replay gives the stored results, and starts, prints and writes nothing", async (p) => {
  p.write({ "bin/mycc": COUNTING_CC });
  p.script(`sh("echo started >> starts");`, "child.ts");
  p.script(`const results = [];
    configure(() => {
      console.log("said"); console.error("said");
      pathPrepend("bin");
      results.push(checkCCompiler("mycc"), checkLib("absent", { fail: false, onFail: () => results.push("onFail") }));
      results.push(sh("echo started >> starts; printf out", { capture: true }).stdout);
      results.push(sh("exit 3", { continue: true }).code, env().shell("echo started >> starts; printf shell").trim());
      try { rm("absent"); } catch { results.push("thrown"); }
      mkdir("scratch"); cd("scratch", () => touch("f")); rmR("scratch"); touch("touched");
      rscons("child.ts");
    });
    defaultTask(() => console.log(results.join(), pathComponents()[0]));`);
  const expected = `onFail,mycc,false,out,3,shell,thrown ${p.dir}/bin`;
  assertEquals(printed(await p.ok()).at(-1), expected);
  p.remove("starts", "touched");
  const stamps = () => p.list().map((file) => [file, Deno.statSync(p.path(file)).mtime]);
  const before = stamps();
  const { stdout, stderr } = await p.ok();
  assertEquals([stdout, stderr, stamps()], [`${expected}\n`, "", before]);
  await p.ok("configure");
  assert(p.exists("starts") && p.exists("touched"));
});

e2e("configure goes on for real from the first call that differs", async (p) => {
  const script = (...calls) =>
    p.script(`configure(() => { ${calls.join(";")} }); env((e) => console.log(e.expand("=\${LIBS}")));`);
  const header = `checkCHeader("stdio.h")`, last = `console.log("said"); sh("echo last")`;
  script(header, `checkLib("m")`, last);
  await p.ok();
  script(header, `checkLib("dl")`, last);
  assertEquals(printed(await p.ok()), [...HEADING, "Checking for library 'dl'... found", "said", "last", "=dl"]);
  assertEquals(printed(await p.ok()), ["=dl"]);
  assertStringIncludes(p.read("build/_configure/config.log"), "stdio.h");
  script(header);
  assert(!(await p.ok()).stdout.includes("dl"));
  script(header, `checkLib("dl")`);
  assertStringIncludes((await p.ok()).stdout, "Checking for library 'dl'");
});

e2e("a custom check that is edited runs again, with its whole line", async (p) => {
  const script = (word) =>
    p.script(`configure(() => customCheck("Checking", (op) => {
      op.test(["sh", "-c", "echo once >> starts"]);
      op.complete(true, { successMessage: op.test(["printf", "${word}"]).stdout });
    }));`);
  script("old");
  await p.ok();
  script("new");
  assertEquals([printed(await p.ok()), p.read("starts")], [[...HEADING, "Checking... new"], "once\n"]);
});

e2e("a check runs again when the flags that it compiles with change", async (p) => {
  p.write({ "inc/own.h": "" });
  const check = `configure(() => checkCHeader("own.h", { fail: false }));`;
  p.script(check);
  assertStringIncludes((await p.ok()).stdout, "... not found");
  p.script(`defaultVars.CPPPATH.push("inc"); ${check}`);
  assertStringIncludes((await p.ok()).stdout, "'own.h'... found");
});

e2e("a new CC, or a compiler that is gone, configures again", async (p) => {
  p.write({ "bin/mycc": COUNTING_CC, "main.c": MAIN });
  const script = (first) =>
    p.script(
      `pathPrepend("bin"); configure(() => { ${first}; checkCCompiler(); }); env((e) => e.Program("^/app", "main.c"));`,
    );
  const chosen = async (...args) => /C compiler\.\.\. (.*)/.exec((await p.ok(...args)).stdout)?.[1];
  script("");
  assertEquals(await chosen(), "gcc");
  assertEquals(await chosen({ env: { CC: "mycc --no-such-option" } }), "gcc", "a compiler that fails is passed over");
  assertEquals(await chosen({ env: { CC: "mycc -O1" } }), "mycc -O1");
  assertEquals([await chosen(), await chosen({ env: { CC: "mycc -O1" } })], [undefined, undefined]);
  script(`sh("true")`);
  assertEquals(await chosen(), "mycc -O1");
  p.remove("bin/mycc");
  assertEquals(await chosen(), "gcc");
  assertEquals(await p.exec("build/app"), "hello\n");
});

e2e("a copied project replays, with its own paths", { folder: "a (b)+ é$" }, async (p) => {
  p.write({ "bin/tool": "#!/bin/sh\n" });
  p.script(`let tool, flags;
    configure(() => { pathPrepend("bin"); tool = checkProgram("tool"); flags = sh("echo", "-I" + pwd() + "/inc", { capture: true }); });
    defaultTask(() => console.log(tool, flags.stdout));`);
  await p.ok();
  await p.exec("cp", "-a", p.dir, `${p.outside}/copy`);
  assertEquals(printed(await p.ok({ cwd: "../copy" })), [`${p.outside}/copy/bin/tool -I${p.outside}/copy/inc`]);
});

e2e("clean sees the stored results, and passes over a configure that has changed", async (p) => {
  const script = (more) =>
    p.script(`configure(() => { checkLib("m"); ${more} }); env((e) => console.log(e.expand("\${LIBS}")));`);
  script("");
  await p.ok();
  script(`checkLib("absent")`);
  assertEquals(printed(await p.ok("clean")), ["m"]);
  script("");
  assertEquals(printed(await p.ok()), ["m"]);
});

e2e("a configure that changes inside a folder that it has removed starts afresh the next time", async (p) => {
  const script = (word) =>
    p.script(`configure(() => { mkdir("work"); cd("work", () => sh("touch ${word}")); rmR("work"); });`);
  script("old");
  await p.ok();
  script("new");
  assertStringIncludes((await p.fails()).stderr, "work, which is gone. Run rscons again.");
  assertEquals([printed(await p.ok()), p.exists("new")], [HEADING, false]);
});

e2e("a dry run needs a configuration that is up to date", async (p) => {
  p.script(`configure(() => checkLib("m"));`);
  assertStringIncludes((await p.fails("-n")).stderr, "not configured");
  assert(!p.exists("build"));
  await p.ok("configure");
  await p.ok("-n");
  p.script(`configure(() => checkLib("dl"));`);
  assertStringIncludes((await p.fails("-n")).stderr, "Run `rscons configure` first");
});
