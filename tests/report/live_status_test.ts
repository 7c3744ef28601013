import { sample } from "../cli/sample.ts";
import { Terminal } from "../cli/terminal.ts";
import { assert, assertEquals, assertMatch, e2e, type Project } from "../support/mod.ts";

const TMUX = { tools: ["tmux"] };

/** Each job runs until there is a file `go`. */
function gatedJobs(p: Project, names: string[], more = "") {
  p.write({ job: '#!/bin/sh\nuntil [ -e go ]; do sleep 0.05; done\ntouch "$1"\n' });
  p.script(`env((e) => {
    for (const name of ${JSON.stringify(names)}) e.Command(name, [], { CMD: ["./job", name], CMD_DESC: "Making" });
    ${more}
  });`);
}

e2e("a terminal shows the count, a bar and the running jobs, and keeps one line", TMUX, async (p) => {
  gatedJobs(p, ["short", `${"long-".repeat(20)}end`, "third"]);
  await using terminal = await Terminal.open(p, { columns: 50 });
  await terminal.type("rscons -j2\n");
  await terminal.shows(/^0\/3 ─{8,}\n +\d+\.\d s {2}Making short\n +\d+\.\d s {2}Making long-.*\.\.\..*-end$/m);
  p.write({ go: "" });
  assertMatch(await terminal.shows(/\n\$$/), /^\$ rscons -j2\nBuilt 3 steps in .*s\.\n\$$/);

  p.remove("go", "short");
  await terminal.type("rscons\n");
  await terminal.shows(/^0\/1 ─+ \d+ s left$/m);
  await terminal.type("\x03");
  assertMatch(await terminal.shows(/\n\$$/), /Built 0 of 1 step in .*\nrscons: Interrupted\.\n\$$/);
});

e2e("warnings stay, in the compiler's colours, and a pipe then rebuilds nothing", TMUX, async (p) => {
  sample(p);
  p.write({ "inc/answer.h": "#warning careful\n#define ANSWER 1\n" });
  await using terminal = await Terminal.open(p);
  const lines = await terminal.run("rscons");
  assertEquals(lines.filter((line) => /Compiling|Linking/.test(line)), ["Compiling src/answer.c"]);
  assertMatch(lines.at(-1)!, /^Built 3 steps in /);
  assert((await terminal.text("-e")).includes("\x1b[35mwarning"));
  assertEquals((await p.ok()).stdout, "");
  assertEquals(await terminal.run("rscons"), ["Up to date."]);
});

e2e("what a builder prints is kept, even with no newline", TMUX, async (p) => {
  p.script(`env((e) => e.addBuilder({ name: "Talk", async run(step) {
    const pause = () => new Promise((resolve) => setTimeout(resolve, 250));
    await pause(); console.log("one\\ntwo"); await pause(); sh("printf three"); await pause(); await step.exec("printf four");
  } })("out"));`);
  await using terminal = await Terminal.open(p);
  const lines = await terminal.run("rscons");
  assertEquals([...lines.slice(0, 3), lines[4], lines.length], ["one", "two", "three", "four", 6], lines.join("\n"));
});

e2e("with TERM=dumb a terminal gets plain lines and no escape code", TMUX, async (p) => {
  sample(p);
  p.write({ "inc/answer.h": "#warning careful\n#define ANSWER 1\n" });
  await using terminal = await Terminal.open(p);
  assertEquals((await terminal.run("TERM=dumb rscons -j1"))[0], "[1/3] Compiling src/answer.c");
  assert(!(await terminal.text("-e")).includes("\x1b"));
});
