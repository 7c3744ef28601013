import { VERSION } from "../../lib/system/version.ts";
import { assert, assertEquals, assertMatch, assertStringIncludes, e2e } from "../support/mod.ts";
import { sample } from "./sample.ts";

e2e("--help, --version and -F load no script and write nothing", async (p) => {
  p.script(`throw new Error("loaded");`);
  assertMatch((await p.ok("--help")).stdout, /^Usage: rscons/);
  assertEquals((await p.ok("--version")).stdout, `rscons ${VERSION}\n`);
  assertEquals((await p.ok("-F")).stdout, "No failed command is on record in build.\n");
  assertEquals(p.list(), ["Rsconscript.ts"]);
});

e2e("a piped build prints a plain line a step, and then nothing", async (p) => {
  sample(p);
  const { stdout, stderr } = await p.ok("-j1");
  assertEquals(stdout, "[1/3] Compiling src/answer.c\n[2/3] Compiling src/main.c\n[3/3] Linking build/app\n");
  const again = await p.ok();
  assertEquals(stderr + again.stdout + again.stderr, "");
});

e2e("-C changes directory, -f does not, and -b goes before RSCONS_BUILD_DIR", async (p) => {
  p.script(`env((e) => e.Command("^/out", [], { CMD: "pwd > \${_TARGET}" }));`, "sub/Rsconscript.ts");
  await p.ok("-C", "sub", { env: { RSCONS_BUILD_DIR: "from-env" } });
  assertEquals(p.read("sub/from-env/out"), `${p.path("sub")}\n`);
  await p.ok("-f", "sub/Rsconscript.ts", "-b", "given", { env: { RSCONS_BUILD_DIR: "from-env" } });
  assertEquals(p.read("given/out"), `${p.dir}\n`);
});

e2e("-v prints commands that a shell runs to the same effect", async (p) => {
  p.write({ "it's $a.txt": "text" });
  p.script(
    `env({ echo: "off" }, (e) => e.Command("a b", "it's $a.txt", { CMD: ["cp", "\${_SOURCES}", "\${_TARGET}"] }));`,
  );
  const { lines } = await p.ok("-v");
  p.remove("a b");
  await p.exec("sh", "-c", lines[0]);
  assertEquals([lines.length, p.read("a b")], [1, "text"]);
  p.remove("a b");
  assertEquals((await p.ok()).stdout, "");
});

e2e("a job's bytes reach the stream that it wrote them to", async (p) => {
  p.write({ say: "#!/bin/sh\nprintf 'out\\377'; printf 'err\\376' >&2; touch made\n" });
  p.script(`env({ echo: "off" }, (e) => e.Command("made", [], { CMD: ["./say"] }));`);
  const { stdoutBytes, stderrBytes } = await p.ok();
  assertEquals([[...stdoutBytes], [...stderrBytes]], [[111, 117, 116, 255], [101, 114, 114, 254]]);
});

e2e("-F shows each failed command until a build succeeds", async (p) => {
  const script = (status: number) =>
    p.script(
      `env((e) => ["a", "b"].forEach((name) => e.Command(name, [], { CMD: "touch " + name + "; exit ${status}" })));`,
    );
  script(3);
  const { code, stderr } = await p.fails("-k", "-j1");
  assertEquals(code, 1);
  assertMatch(stderr, /^Failed to build a\..*status 3\.\nFailed to build b\..*status 3\.\nRun rscons -F /);
  await p.ok("-n");
  assertEquals(
    (await p.ok("-F")).stdout,
    "Failed command (1/2):\ntouch a; exit 3\nFailed command (2/2):\ntouch b; exit 3\n",
  );
  script(0);
  await p.ok();
  assertStringIncludes((await p.ok("-F")).stdout, "No failed command");
});

e2e("-T lists described tasks, parameters and variants, and -A the rest", async (p) => {
  p.script(`
    task("zip", { desc: "Pack it", params: [param("level", "9", true, "How hard"), param("fast", false, false, "Hurry")] });
    task("hidden");
    variantGroup("mode", () => { variant("debug"); variant("release", { default: false }); });`);
  const { stdout } = await p.ok("-T");
  assertMatch(stdout, /^Tasks:\n/);
  assertMatch(stdout, /\n {2}zip +Pack it\n {4}--level=LEVEL +How hard \(default: 9\)\n {4}--fast +Hurry\n/);
  assertStringIncludes(stdout, "Variant group 'mode':\n  debug (enabled)\n  release\n");
  assert(!stdout.includes("hidden"));
  assertStringIncludes((await p.ok("-AT")).stdout, "\n  hidden\n");
  assert(!p.exists("build"));
});

e2e("-r force colours a pipe, the compiler's messages too, and rebuilds nothing", async (p) => {
  sample(p);
  await p.ok();
  assertEquals((await p.ok("-r", "force")).stdout, "");
  p.write({ "inc/answer.h": "#warning careful\n#define ANSWER 1\n" });
  const { stdout, stderr } = await p.ok("--color=force");
  assert(stdout.includes("\x1b[") && stderr.includes("\x1b["), stdout + stderr);
});
