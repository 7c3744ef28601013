// How tests end, and what is shown and kept of that.
import { assert, assertEquals, assertMatch, assertStringIncludes, e2e, waitUntil } from "../support/mod.ts";
import { awaiting, lastLine, mainReturning, tested } from "./support.ts";

e2e("each way to end has its verdict, and one failure stops no other test", async (p) => {
  p.script(`env((e) => {
    e.Test("fails", "seq 3000; printf unended >&2; exit 3");
    e.Test("crashes", ["sh", "-c", "kill -SEGV $$"]);
    e.Test("skips", "exit 77");
    e.Test("passes", "echo quiet");
    e.Test("fails-as-it-should", "exit 1", { shouldFail: true });
    e.Test("should-fail", "true", { shouldFail: true });
    e.Test("skips-anyway", "exit 77", { shouldFail: true });
    e.Test("absent", ["no-such-program"], { shouldFail: true });
    e.Test("absent-in-shell", "./nope", { shouldFail: true });
    e.Test("no-data", "true", { data: "missing.txt" });
    e.Test("no-folder", "true", { cwd: "nowhere" });
  });`);
  const result = await p.fails("-j1", "test"), { stdout, stderr } = result;
  assertEquals([result.code, lastLine(result)], [1, "Tests: 2 passed, 7 failed, 2 skipped."]);
  assertEquals(stdout.match(/^(PASS|FAIL|SKIP) .*/gm)!.map((line) => line.replace(/ \(.*?\)/, "")), [
    "FAIL fails: it exited with status 3",
    "FAIL crashes: it was killed by SIGSEGV",
    "SKIP skips",
    "PASS passes",
    "PASS fails-as-it-should",
    "FAIL should-fail: it succeeded, but should fail",
    "SKIP skips-anyway",
    "FAIL absent: program not found: no-such-program",
    "FAIL absent-in-shell: the shell could not start a program, and exited with status 127",
    "FAIL no-data: its input missing.txt does not exist, and no step makes it",
    "FAIL no-folder: there is no folder nowhere to run in",
  ]);
  assertStringIncludes(stdout, `status 3\n${Array.from({ length: 3000 }, (_, i) => i + 1).join("\n")}\nunended\n`);
  assert(!stdout.includes("quiet"));
  assertStringIncludes(stderr, "Test fails failed. Cause: it exited with status 3. Log: build/test-logs/fails.log\n");
  assertEquals(p.read("build/test-logs/passes.log"), "passed: echo quiet\nquiet\n");
  assertStringIncludes((await p.ok("-F")).stdout, "sh -c 'kill -SEGV $$'");

  const again = await p.fails("test");
  assertEquals(lastLine(again), "Tests: 2 passed (2 unchanged), 7 failed, 2 skipped.");
  assertMatch((await p.ok("-v", "test", "--filter=passes", "--again")).stdout, /echo quiet\nPASS passes .*\nquiet\n/);
});

e2e("a time-out ends the test with its children, also those whose parent is gone", async (p) => {
  p.script(`env((e) => e.Test("hangs", ["sh", "hang.sh"], { timeout: 2, shouldFail: true }));`);
  p.write({ "hang.sh": "(sleep 600 & echo $! >> pids); sleep 600 & echo $! >> pids; echo so far; wait" });
  assertMatch((await p.fails("test")).stdout, /^FAIL hangs .*: it timed out after 2 s\nso far\n/m);
  const isOver = (pid) => !p.exists(`/proc/${pid}/stat`) || / Z /.test(p.read(`/proc/${pid}/stat`));
  await waitUntil(() => p.read("pids").trim().split("\n").every(isOver), "the end of its children", 20_000);
});

e2e("--junit is valid XML whatever a test printed, also after failures", { tools: ["python3"] }, async (p) => {
  p.write({
    bytes: Uint8Array.from([...Array(256).keys(), 0xef, 0xbf, 0xbf, 0xed, 0xa0, 0x80, 0xe2, 0x82]),
    text: `x${"é".repeat(50_000)}]]>&\r\n`,
    "read.py": `import json, xml.etree.ElementTree as T
root = T.parse("out/j.xml").getroot()
print(json.dumps([root.attrib, [[c.get("classname"), c.get("name"), [k.tag for k in c], c.findtext("system-out")]
  for c in root.iter("testcase")]]))`,
    "a.c": mainReturning(0),
  });
  p.script(`env("unit", (e) => {
    e.Test('<a> & "b"/\\x01\\ud800', "cat bytes; exit 1");
    e.Test("long", "cat text");
    e.Test("skips", "exit 77");
    e.Test("built", e.Program("^/a", "a.c"));
  });`);
  await p.fails("test", "--junit=out/j.xml");
  const [totals, cases] = JSON.parse(await p.exec("python3", "read.py"));
  assertEquals([totals.tests, totals.failures, totals.skipped, totals.errors], ["4", "1", "1", "0"]);
  assertEquals(cases[0].slice(0, 3), ["unit", '<a> & "b"/␁\ufffd', ["failure", "system-out"]]);
  assertStringIncludes(cases[0][3], "␟ !\"#$%&'()");
  assertEquals(cases.slice(1), [
    ["unit", "long", ["system-out"], p.read("text")],
    ["unit", "skips", ["skipped"], null],
    ["unit", "built", [], null],
  ]);

  p.write({ "a.c": "not C" });
  const broken = await p.fails("-k", "test", "--junit=out/j.xml");
  assertEquals(lastLine(broken), "Tests: 1 passed (1 unchanged), 1 failed, 1 skipped, 1 not run.");
  const [, later] = JSON.parse(await p.exec("python3", "read.py"));
  assertEquals([later[1], later[3][2]], [cases[1], ["error"]]);
});

e2e("--repeat runs a test until it fails, and keeps that run's output", async (p) => {
  p.script(`env((e) => {
    e.Test("flaky", "echo >> flaky; wc -l < flaky; test $(wc -l < flaky) != 4");
    e.Test("steady", "echo >> steady");
  });`);
  await p.ok("test");
  assertMatch((await p.fails("test", "--repeat=5")).stdout, /^FAIL flaky .*status 1 in run 3 of 5\n *4\n/m);
  assertEquals([p.read("flaky").length, p.read("steady").length], [4, 6]);
  p.write({ "build/test-logs/steady.log": "long ".repeat(100) });
  await p.ok("test", "--filter=steady");
  assertEquals(p.read("build/test-logs/steady.log"), "passed: echo >> steady\n");
  assertEquals((await p.fails("test", "--repeat=0")).code, 2);
});

e2e("a test starts while another's program is still being built, and an exclusive one runs alone", async (p) => {
  p.script(`
    env("first", (e) => {
      const late = e.Command("^/late", [], { CMD: "${awaiting("early-ran")}; touch \${_TARGET}" });
      e.Test("late", ["test", "-e", late]);
      e.Test("left", "touch left; ${awaiting("right")}; rm left");
    });
    env("second", (e) => {
      e.Test("alone", "test ! -e left && test -e right && test -e early-ran", { exclusive: true });
      e.Test("early", "touch early-ran");
      e.Test("right", "${awaiting("left")}; touch right");
    });`);
  assertEquals(lastLine(await p.ok("-j5", "test")), "Tests: 5 passed, 0 failed, 0 skipped.");
});

e2e("the test that took longest goes first", async (p) => {
  // The slow one outlasts the whole of the quick one, however loaded the machine is.
  p.script(`env((e) => {
    e.Test("quick", "${awaiting("began")}");
    e.Test("slow", "touch began; ${awaiting("build/test-logs/quick.log")}; sleep 1");
  });`);
  await p.ok("-j2", "test");
  assertEquals((await p.ok("-j1", "test", "--again")).lines, ["Testing slow", "Testing quick"]);
});

e2e("a test that a signal ends has not passed", async (p) => {
  p.script(`env((e) => e.Test("waits", "trap 'exit 0' TERM; touch began; ${awaiting("go")}"));`);
  const child = p.spawn("test", "--junit=j.xml");
  await waitUntil(() => p.exists("began"));
  child.kill();
  assertEquals((await child.result).code, 143);
  assertStringIncludes(p.read("j.xml"), 'errors="1"');
  p.write({ go: "" });
  assertEquals(tested(await p.ok("test")), ["waits"]);
});

e2e("a test's line shows while it runs, and lines keep their order", async (p) => {
  p.script(`env((e) => {
    for (const name of ["a", "b"]) e.Test(name, ["true"]);
    e.Test("waits", "while [ ! -e go ]; do sleep 0.02; done; echo late; exit 1");
  });`);
  const run = p.spawn("test", "-j1");
  await waitUntil(() => run.stdout.includes("Testing waits"), "the line of the test that waits");
  p.write({ go: "" });
  const lines = (await run.result).stdout.match(/(?:Testing|PASS|FAIL) \w+|^late|^Tests:/gm);
  assertEquals(lines, ["Testing a", "PASS a", "Testing b", "PASS b", "Testing waits", "FAIL waits", "late", "Tests:"]);
});

e2e("a silent test's log is written anew when its verdict changes, or when it was edited", async (p) => {
  p.write({ status: "0" });
  p.script(`env((e) => e.Test("t", "exit $(cat status)", { data: "status" }));`);
  const log = "build/test-logs/t.log";
  await p.ok("test");
  const passed = p.read(log);
  p.write({ [log]: passed.replace("passed", "edited") });
  await p.ok("test");
  assertEquals(p.read(log), passed);
  p.write({ status: "1" });
  await p.fails("test");
  assertEquals(p.read(log), passed.replace("passed", "failed"));
});
