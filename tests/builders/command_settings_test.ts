import { assert, assertEquals, assertIdle, assertMatch, e2e, gate, isRunning, link } from "../guarantees/support.ts";
import { assertRefused } from "../script/support.ts";

const GENERATOR = (word: string) => `#!/bin/sh\n{ echo ${word}; cat "$1" hidden; } > "$2"\necho "out: hidden" > "$3"\n`;

for (
  const CMD of [["./gen", "${_SOURCES}", "${_TARGET}", "${CMD_DEPFILE}"], "./gen ${_SOURCES} ${_TARGET} ${_DEPFILE}"]
) {
  e2e(`with CMD_CWD, the paths, depfile and program of a ${typeof CMD} command are right`, async (p) => {
    p.write({ "in put": "1\n", "../far/away/gen": GENERATOR("a"), "../far/away/hidden": "x\n" });
    link(p, "sub", "../far/away");
    p.script(
      `env((e) => e.Command("^/out", "in put", { CMD: ${JSON.stringify(CMD)}, CMD_CWD: "sub", CMD_DEPFILE: "^/d" }));`,
    );
    await p.ok();
    await assertIdle(p);
    const changes = [{ "sub/hidden": "y\n" }, { "sub/gen": GENERATOR("b") }, { "in put": "2\n" }], outputs = [];
    for (const change of changes) {
      p.write(change);
      await p.ok();
      outputs.push(p.read("build/out"));
    }
    assertEquals(outputs, ["a\n1\ny\n", "b\n1\ny\n", "b\n2\ny\n"]);
  });
}

e2e("CMD_ENV reaches the command, and a change of it runs the step again", async (p) => {
  p.script(`env((e) => e.Command("out", [], { CMD: "echo $A > out", CMD_ENV: ["A=b=\${V}"], V: Deno.env.get("V") }));`);
  for (const V of ["1", "2"]) {
    await p.ok({ env: { V } });
    assertEquals(p.read("out"), `b=${V}\n`);
  }
  await assertIdle(p, { env: { V: "2" } });
});

e2e("-v prints a command that can be pasted, with its folder, environment, output and values", async (p) => {
  p.write({ "it's $(a)": "text\n", "s b/x": "" });
  const line = `cat <<END\\n$A $(cat \${_SOURCES}) $(ls)\\nEND`;
  for (const settings of ["", `CMD_CWD: "s b"`, `CMD_CWD: "s b", CMD_ENV: ["A=a b"]`]) {
    p.script(`env((e) => e.Command("out", glob("it*"), { CMD: "${line}", CMD_STDOUT: "out", ${settings} }));`);
    const { stdout } = await p.ok("-v"), built = p.read("out");
    assertMatch(built, / text /);
    p.remove("out");
    await p.exec("sh", "-c", stdout.replace(/^\[1\/1\] /, ""));
    assertEquals(p.read("out"), built);
    p.remove("out");
  }
});

e2e("the script that a line names is an input, also when values travel in variables", async (p) => {
  p.script(`env((e) => e.Command("out", [], { CMD: 'x=$(sh \${GEN}); echo $x > out', GEN: "my gen" }));`);
  for (const word of ["a", "b"]) {
    p.write({ "my gen": `echo ${word}` });
    await p.ok();
    assertEquals(p.read("out"), `${word}\n`);
  }
});

e2e("CMD_TIMEOUT ends the command with its children, also orphans", { tools: ["setsid"] }, async (p) => {
  const names = ["child", "orphan", "detached", "bare"];
  for (const name of names) p.write({ [name]: `#!/bin/sh\n${gate(name)}\n` });
  const CMD = "./child & (./orphan &); (setsid ./detached > /dev/null 2>&1 &); (env -i ./bare &); wait";
  // On a busy machine the time may be up before all have begun.
  for (let seconds = 0.3; !names.every((name) => p.exists(`${name}.began`)); seconds *= 2) {
    p.script(`env((e) => e.Command("out", [], { CMD: "${CMD}", CMD_TIMEOUT: ${seconds} }));`);
    assertMatch((await p.fails()).stderr, new RegExp(`stopped after ${seconds} s`));
  }
  assertEquals(names.filter((name) => isRunning(Number(p.read(`${name}.began`)))), []);
});

e2e("CMD_ALWAYS runs in every build, and what reads its target only if that has changed", async (p) => {
  p.write({ version: "#define V 1\n", "a.c": '#include "build/v.h"\nint v = V;\n' });
  p.script(`env((e) => {
    e.Command("^/v.h", [], { CMD: "cat version > \${_TARGET}", CMD_ALWAYS: true });
    e.Object("^/a.o", "a.c");
  });`);
  await p.ok();
  assertEquals((await p.ok()).lines, ["Command build/v.h"]);
  assert((await p.ok("-n")).lines.includes("Command build/v.h"));
  assertMatch((await p.ok("--explain")).stdout, /always|every/);
  p.write({ version: "#define V 2\n" });
  assertEquals((await p.ok()).lines, ["Command build/v.h", "Compiling a.c"]);
});

e2e("wrong settings of a Command are refused, and a cycle is told before a missing CMD", async (p) => {
  const withVars = (vars: string) => `env((e) => e.Command("out", [], { CMD: "touch out", ${vars} }));`;
  await assertRefused(p, [
    [withVars(`CMD_ENV: ["A"]`), /CMD_ENV: expected a list of NAME=value/],
    [withVars(`CMD_TIMEOUT: "soon"`), /CMD_TIMEOUT: expected a number of seconds/],
    [withVars(`CMD_ALWAYS: "yes"`), /CMD_ALWAYS: expected true or false/],
    [`env((e) => { e.Command("x", []); e.Command("a", "b"); e.Command("b", "a"); });`, /cycle: a -> b -> a/],
    [`env((e) => { e.Command("a", "b"); e.Command("b", []); });`, /a needs the variable CMD/],
  ]);
  p.script(withVars(`CMD_CWD: "nowhere"`));
  assertMatch((await p.fails()).stderr, /there is no folder nowhere to run in/);
});
