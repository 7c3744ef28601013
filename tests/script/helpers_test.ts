import { assert, assertEquals, assertMatch, assertStringIncludes, e2e, waitUntil } from "../support/mod.ts";
import { assertRefused, MAIN, printed } from "./support.ts";

e2e("sh takes a shell string, a program's path, a list or words, with options", async (p) => {
  p.write({
    "sub dir/my tool": '#!/bin/sh\necho "tool $# $X ${PWD##*/}"\n',
    "sub dir/bin/own": "#!/bin/sh\necho own\n",
  });
  p.script(`defaultTask(() => {
    sh("echo a | tr a b");
    sh(["echo c && echo d"]);
    sh("echo", "$HOME", "*");
    sh(["echo", "e  f"], undefined);
    sh("sub dir/my tool");
    sh("./my tool", { cwd: "sub dir", env: { X: "1" } });
    sh("./my tool", "x", "", { chdir: "sub dir" });
    sh("own", "x", { env: { PATH: pwd() + "/sub dir/bin" } });
    console.log(JSON.stringify(sh("printf 'g\\\\n'", { capture: true })));
  });`);
  assertEquals(printed(await p.ok()), [
    "b",
    "c",
    "d",
    "$HOME *",
    "e  f",
    "tool 0  project",
    "tool 0 1 sub dir",
    "tool 2  sub dir",
    "own",
    `{"success":true,"code":0,"stdout":"g\\n"}`,
  ]);
});

e2e("a failed sh ends the run at the script's line, unless told to continue", async (p) => {
  p.script(`console.log(JSON.stringify(sh("exit 3", { continue: true })));
    console.log(String(sh("no-such-program", "x", { continue: true }).code));
    sh("sh", "-c", "exit 4");
    console.log("went on");`);
  const result = await p.fails();
  assertEquals([result.code, printed(result)], [1, [`{"success":false,"code":3,"stdout":""}`, "127"]]);
  assertMatch(result.stderr, /Rsconscript.ts:1: .*status 3.*\n.*:2: .*not found: no-such-program.*\n.*:3: .*status 4/);
});

e2e("sh shares standard input, and -v prints a command that can be pasted", async (p) => {
  p.script(`sh("cat"); sh("printf", "%s\\\\n", "a 'b'", { cwd: "..", env: { X: "y z" } });`);
  const [cat, input, command, output] = printed(await p.ok("-v", { stdin: "typed\n" }));
  assertEquals([cat, input, output], ["cat", "typed", "a 'b'"]);
  assertEquals(await p.exec("sh", "-c", command), "a 'b'\n");
});

e2e("SIGTERM stops an sh command with its children", async (p) => {
  p.script(`sh("sleep 600 & echo $! > pid.tmp; mv pid.tmp pid; wait", { continue: true }); console.log("went on");`);
  const running = p.spawn();
  await waitUntil(() => p.exists("pid"));
  running.kill("SIGTERM");
  // The output closes only when the sleep, which shares it, has ended.
  const { code, stdout } = await running.result;
  assertEquals([code, stdout], [143, ""]);
});

e2e("a signal ends the run even if the script catches the command's failure", async (p) => {
  p.script(`defaultTask(() => { try { sh("touch started; exec sleep 600"); } catch { /* ignored */ } });
    defaultTask(() => console.log("went on"));`);
  const running = p.spawn();
  await waitUntil(() => p.exists("started"));
  running.kill("SIGINT");
  const { code, stdout } = await running.result;
  assertEquals([code, stdout], [130, ""]);
});

e2e("a signal stops a command that is busy starting children", { limitSeconds: 120 }, async (p) => {
  p.script(`sh("touch started; for i in $(seq 300); do sleep 600 & done; wait");`);
  const running = p.spawn();
  await waitUntil(() => p.exists("started"));
  running.kill("SIGINT");
  assertEquals((await running.result).code, 130);
});

e2e("a signal that comes after the last command is not lost", { tools: ["/proc/self/stat"] }, async (p) => {
  // The child is there to show when the signal has been heard.
  p.script(`defaultTask(() => {
      sh("true");
      const { pid } = new Deno.Command("sleep", { args: ["600"] }).spawn();
      Deno.kill(Deno.pid, "SIGTERM");
      while (!Deno.readTextFileSync("/proc/" + pid + "/stat").includes(") Z "));
    });
    defaultTask(() => console.log("went on"));`);
  const { code, stdout } = await p.run();
  assertEquals([code, stdout], [143, ""]);
});

e2e("sh refuses to run before the build that it relies on", async (p) => {
  p.write({ "main.c": MAIN });
  const app = `env((e) => e.Program("^/app", "main.c"));`;
  await assertRefused(p, [
    [`${app} sh("build/app --help");`, /build\/app is registered but not built.*await build\(\)/],
    [`${app} pathPrepend("build"); sh("app", "x");`, /app is registered but not built/],
    [`defaultTask(() => { ${app} sh("true"); });`, /not built yet, such as build\/app.*await build\(\)/],
    [`defaultTask(() => { ${app} build(); sh("true"); });`, /await build\(\)/],
  ]);
  p.script(`defaultTask(async () => {
    env((e) => { e.Program("^/app", "main.c"); sh("echo open"); e.addPostBuildHook(() => sh("true")); });
    await build();
    sh("build/app");
  });`);
  const lines = printed(await p.ok());
  assertEquals([lines[0], lines.at(-1)], ["open", "hello"]);
});

e2e("a dry run shows commands and file helpers, and writes nothing", async (p) => {
  p.script(`defaultTask(() => {
    console.log(sh("echo captured", { capture: true }).stdout);
    mkdirP("a b"); cd("a b", () => touch(["x", "y"])); chmod(0o755, "z");
    sh("touch", "made");
    download("http://127.0.0.1:9/f", "f");
    rscons(".", "other");
  });`);
  assertEquals(printed(await p.ok("-n")), [
    "captured",
    "mkdir -p 'a b'",
    "cd 'a b'",
    "touch x y",
    "chmod 755 z",
    "touch made",
    "download http://127.0.0.1:9/f f",
    "rscons -C . other",
  ]);
  assertEquals([p.list(), p.exists("build")], [["Rsconscript.ts"], false]);
});

e2e("each file helper does its work in a script", async (p) => {
  p.script(`
    mkdir("a"); mkdirP("b/c"); touch(["a/f", "gone", "b/c/g"]);
    cp("a/f", "copy"); cpR("a", "tree"); cpLr("a", "linked"); installFile("a/f", "installed", { mode: 0o700 });
    ln("a/f", "hard"); lnS("a", "soft"); lnSf("copy", "soft2"); mv("copy", "moved");
    chmod("600", "moved"); chmodR("go-rwx", "tree"); chown(Deno.uid(), null, "moved"); chownR(null, Deno.gid(), "tree");
    rm("gone"); rmF("gone"); rmR("b/c"); rmRf("b/c"); rmdir("b");
    console.log(glob("*/f", ["h*", ["m*"]]).join());`);
  assertEquals(printed(await p.ok("clean")), ["a/f,hard,linked/f,moved,soft/f,tree/f"]);
  const mode = (path) => Deno.statSync(p.path(path)).mode & 0o777;
  assertEquals(["installed", "moved", "tree/f"].map(mode), [0o700, 0o600, 0o600]);
  assertEquals([Deno.statSync(p.path("hard")).nlink, Deno.readLinkSync(p.path("soft2"))], [3, "copy"]);
  assert(!p.exists("b") && !p.exists("gone"));
});

e2e("download fetches while configuring, and not again in a replay", async (p) => {
  let requests = 0;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(`${++requests}`),
  );
  p.script(`configure(() => download("http://127.0.0.1:${server.addr.port}/f", "got/f"));`);
  await p.ok();
  await p.ok();
  assertEquals([requests, p.read("got/f")], [1, "1"]);
});

e2e("cd with a body restores the directory, even after a throw", async (p) => {
  p.script(`mkdir("sub");
    try { cd("sub", () => { console.log(pwd()); throw new Error(); }); } catch { console.log(pwd()); }
    cd("sub"); sh("pwd");`);
  assertEquals(printed(await p.ok()), [`${p.dir}/sub`, p.dir, `${p.dir}/sub`]);
  assert(p.exists("build") && !p.exists("sub/build"));
});

e2e("PATH changes reach checks, steps, sh and subsidiary builds", async (p) => {
  p.write({ "one/tool": "#!/bin/sh\necho one\n", "two/tool": "#!/bin/sh\necho two\n" });
  p.script(`sh("tool");`, "sub/Rsconscript.ts");
  p.script(`pathAppend("two"); sh("tool"); pathPrepend("one");
    configure(() => checkProgram("tool"));
    env((e) => e.Command("out", [], { CMD: ["tool"], CMD_STDOUT: "out" }));
    defaultTask(() => { rscons("sub"); pathSet(["/a", "/b:/c"]); console.log(pathComponents().join()); });`);
  const result = await p.ok();
  assertStringIncludes(result.stdout, `Checking for program 'tool'... ${p.dir}/one/tool\n`);
  assertEquals([printed(result)[0], printed(result).at(-3), printed(result).at(-1)], ["two", "one", "/a,/b,/c"]);
  assertEquals(p.read("out"), "one\n");
});

e2e("a helper refuses a target that is still to be built, whose old file it would take", async (p) => {
  p.write({ text: "new", "build/out": "old" });
  const out = `env((e) => e.Copy("^/out", "text"));`;
  await assertRefused(p, [
    [`defaultTask(() => { ${out} cp("build/out", "copy"); });`, /cp: build\/out is registered.*await build\(\)/],
    [`${out} cd("build", () => chmod(0o600, ["out"]));`, /chmod: out is registered/],
  ]);
  p.script(`${out} await build(); cp("build/out", "copy"); clean(() => rmF("build/out"));`);
  await p.ok();
  assertEquals(p.read("copy"), "new");
});

e2e("sh refuses a program that -t has left out", async (p) => {
  p.write({ tool: "#!/bin/sh\necho ran\n" });
  p.script(`env((e) => { e.Copy("^/a", "tool"); e.Copy("^/b", "tool"); }); defaultTask(() => sh("build/b"));`);
  await p.ok();
  assertMatch((await p.fails("-t", "build/a")).stderr, /build\/b was left out by -t.*Add -t build\/b\./);
  assertEquals(printed(await p.ok("-t", "build/b")), ["ran"]);
});

e2e("a helper warns of a path that was meant to be expanded", async (p) => {
  p.script(`mkdirP(["^/a", "\${prefix}/b", "^c"]);`);
  const { stderr } = await p.ok();
  assertEquals(stderr.match(/e\.expand\(.*\)/g), [`e.expand("^/a")`, `e.expand("\${prefix}/b")`]);
  assertEquals((await p.ok()).stderr, "");
});
