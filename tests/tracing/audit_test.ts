import { assertEquals, assertMatch, assertStringIncludes, e2e, type Result } from "../support/mod.ts";

const STRACE = { tools: ["strace"] };

/** Each finding less its place in the script, with the line below it. */
const findings = ({ stderr }: Result) =>
  [...stderr.matchAll(/^audit: (\S+) \(Rsconscript\.ts:\d+\) (.*)\n {2}(.*)$/gm)].map((match) => match.slice(1));

e2e("the audit names each kind of fault, and the lines that it prints cure them", STRACE, async (p) => {
  p.write({ "hidden.txt": "1", "../far away.txt": "1", "names/a": "", "in.txt": "1", "a.c": `#include "table.tbl"\n` });
  const script = (cures: string[]) =>
    p.script(`env((e) => {
      e.Command("^/table.tbl", "in.txt", { CMD: "echo 'int a;' > build/table.tbl" });
      e.Command("^/writes", "in.txt", { CMD: "cp in.txt build/writes; cp in.txt build/side; cp in.txt stray" });
      e.Command("^/reads", [], { CMD: "cat hidden.txt '../far away.txt' > build/reads" });
      e.Command("^/lists", [], { CMD: "ls names > build/lists" });
      e.Command("^/early", [], { CMD: "cat build/table.tbl build/side > build/early" });
      e.Object("^/a.o", "a.c", { CPPPATH: ["build"] });
      e.Command({ phony: "look" }, [], { CMD: "cat hidden.txt >/dev/null" });
      e.addBuilder({ name: "Run", run: (step) => step.exec("cat hidden.txt", { stdout: step.target }) })("^/run", []);
      ${cures.join("\n")}
    });`);
  script([]);
  await p.ok("-j1");
  const audit = await p.fails("--audit", "-j1"), found = findings(audit);
  assertEquals([audit.code, audit.lines.length], [1, 8]);
  assertEquals(found.map(([step, fault]) => `${step} ${fault}`), [
    "build/writes wrote build/side, stray, which are not among its outputs.",
    `build/reads read '../far away.txt', hidden.txt, which are not among its inputs.`,
    "build/lists read names, which is not one of its inputs.",
    "build/early read build/table.tbl without waiting for the step that makes it.",
    "build/early read build/side without waiting for the step that makes it, build/writes.",
    "build/a.o read build/table.tbl without waiting for the step that makes it.",
    "look read hidden.txt, which is not one of its inputs.",
    "build/run read hidden.txt, which is not one of its inputs.",
  ]);
  assertStringIncludes(audit.stderr, "The audit found faults in 7 of 8 steps.");

  script(found.map(([, , cure]) => cure));
  p.remove("build", "stray");
  assertStringIncludes((await p.ok("--audit")).stdout, "The audit of 8 steps found nothing.");
  p.write({ "../far away.txt": "2", "names/b": "", "in.txt": "3" });
  await p.ok();
  assertEquals(["reads", "lists", "early"].map((name) => p.read(`build/${name}`)), ["12", "a\nb\n", "int a;\n3"]);
  await p.ok("clean");
  assertEquals([p.exists("stray"), p.exists("build/side")], [false, false]);
});

e2e("the audit is silent about the machine, temporary files, and every kind of promised order", {
  tools: ["strace", "python3"],
}, async (p) => {
  p.env = { TMPDIR: `${p.outside}/tmp`, LC_ALL: "C.UTF-8" };
  p.write({
    "../tmp/.keep": "",
    "in.txt": "1",
    "tree/sub/leaf": "",
    "tools/gen.py": "import json\nprint(json.dumps(1))\n",
  });
  Deno.symlinkSync("in.txt", p.path("link.txt"));
  p.script(`env((e) => {
    const run = (name, sources, line, vars) => e.Command("^/" + name, sources, { CMD: line + " > build/" + name, ...vars });
    run("machine", [], "(cat /proc/uptime; date; id; echo b a | xargs -n1 | sort)");
    run("temporary", "in.txt", "t=$(mktemp); cp in.txt $t; cp $t scratch; mv scratch moved; rm moved; cat $t");
    run("python", "tools/gen.py", "python3 tools/gen.py");
    run("folder", "tree", "grep -rc x tree; true");
    run("link", "link.txt", "cat in.txt");
    run("traced", [], "cat in.txt build/link", { TRACE_INPUTS: true });
    run("depfile", [], "echo 'x: in.txt' > build/deps; cat in.txt", { CMD_DEPFILE: "^/deps" });
    e.Command("^/made", [], { CMD: "mkdir build/made; touch build/made/inside" });
    run("inside", "^/made", "cat build/made/inside");
    // These know their input from a depfile, and wait for it only by way of something else.
    const reports = (name, sources) =>
      run(name, sources, "echo 'x: build/link' > build/" + name + ".d; cat build/link", { CMD_DEPFILE: "^/" + name + ".d" });
    reports("indirect", run("between", "^/link", "true"));
    e.barrier();
    reports("barrier", []);
  });
  env("later", (e) => e.Command("^/out", [], { CMD: "echo 'x: build/link' > build/later.d; touch \${_TARGET} < build/link", CMD_DEPFILE: "build/later.d" }));`);
  const { stdout, stderr } = await p.ok("--audit");
  assertEquals(stderr, "");
  assertStringIncludes(stdout, "The audit of 13 steps found nothing.");
  assertEquals((await p.ok()).stdout, "");
  assertEquals((await p.ok("--audit", "-n", "--explain")).stdout.match(/an audit runs every step/g)?.length, 13);
});

e2e(
  "the audit warns of a line that would lose a file, and tells why a step failed in a clean build",
  STRACE,
  async (p) => {
    p.write({ "notes.txt": "mine\n", "many/0": "" });
    for (let i = 1; i < 30; i++) p.write({ [`many/${i}`]: "" });
    p.script(`env((e) => {
    e.Command("^/early", [], { CMD: "cat build/late > build/early" });
    e.Command("^/late", [], { CMD: "echo more >> notes.txt; touch build/late" });
    e.Command("^/over", "^/late", { CMD: "echo > build/late; cat many/* > build/over" });
    e.Command("^/edits", "many/0", { CMD: "sed -i s/a/b/ many/0; touch build/edits" });
  });`);
    assertEquals(findings(await p.fails("--audit", "-j1", "-k")).map(([step, , cure]) => [step, cure]), [
      ["build/early", `e.depends("build/early", "build/late");`],
      ["build/late", `e.produces("build/late", "notes.txt"); // Only if nothing there is yours: outputs get deleted.`],
      ["build/over", "Add to its variables: TRACE_INPUTS: true"],
      ["build/over", "Have it write to a file of its own."],
      ["build/edits", "Have it write to a file of its own."],
    ]);
  },
);

e2e(
  "the audit sees what a compiler reads although a cache has the answer",
  { tools: ["strace", "ccache"] },
  async (p) => {
    p.env = { CCACHE_DIR: `${p.outside}/ccache`, RSCONS_LAUNCHER: "ccache" };
    p.write({ "a.c": `#include "a.h"\n#include <stddef.h>\n`, "a.h": "int a;\n" });
    p.script(`env((e) => {
    e.Object("^/blind.o", "a.c", { CCDEPGEN: [] });
    e.Object("^/named.o", "a.c", { CC: ["ccache", "gcc"] });
  });`);
    await p.ok();
    const found = findings(await p.fails("--audit"));
    assertEquals(found.map(([step]) => step), ["build/blind.o"]);
    assertMatch(found[0][2], /^e\.depends\("build\/blind\.o", "\/usr\/.*\/stddef\.h", "a\.h"\);$/);
  },
);

e2e("a step that asks git is told to trace, and then follows each commit", { tools: ["strace", "git"] }, async (p) => {
  const git = (...args: string[]) => p.exec("git", "-c", "user.name=a", "-c", "user.email=a@example.com", ...args);
  const script = (vars: string) =>
    p.script(`env((e) => e.Command("^/id", [], { CMD: "git describe --always --dirty > build/id", ${vars} }));`);
  p.write({ "in.txt": "" });
  script("");
  for (const args of [["init"], ["add", "in.txt"], ["commit", "-m", "first"]]) await git(...args);
  Deno.utimeSync(p.path("in.txt"), 1, 1);
  const cures = findings(await p.fails("--audit")).map(([, , cure]) => cure);
  assertEquals(cures, ["Add to its variables: TRACE_INPUTS: true"]);
  script("TRACE_INPUTS: true");
  await p.ok("--audit");
  await git("commit", "--allow-empty", "-m", "second");
  await p.ok();
  assertEquals(p.read("build/id"), await git("describe", "--always"));
  assertEquals((await p.ok()).stdout, "");
});

e2e("the audit names files as the script does, in a build directory that is a link into the user's cache", {
  tools: ["strace", "make"],
}, async (p) => {
  p.env = { XDG_CACHE_HOME: `${p.outside}/cache` };
  p.write({ "Makefile": "all:\n\tcd build && touch out side\n" });
  Deno.mkdirSync(p.path("../cache/build"), { recursive: true });
  Deno.symlinkSync("../cache/build", p.path("build"));
  p.script(`env((e) => e.Command("^/out", [], { CMD: ["make"] }));`);
  assertEquals(findings(await p.fails("--audit")).map(([, , cure]) => cure), [
    `e.depends("build/out", "Makefile");`,
    `e.produces("build/out", "build/side");`,
  ]);
});

e2e("the audit reaches a subsidiary build", STRACE, async (p) => {
  p.write({ "sub/hidden.txt": "" });
  p.script(`env((e) => e.Command("^/out", [], { CMD: "cat hidden.txt > build/out" }));`, "sub/Rsconscript.ts");
  p.script(`defaultTask(() => rscons("sub"));`);
  const audit = await p.fails("--audit");
  assertEquals([audit.code, findings(audit).map(([, , cure]) => cure)], [1, [`e.depends("build/out", "hidden.txt");`]]);
});
