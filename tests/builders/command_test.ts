import { assert, assertEquals, assertStringIncludes, e2e } from "../support/mod.ts";

e2e("a list runs with no shell, and a string in the shell with each expansion quoted", async (p) => {
  p.write({ "it's $a b": "1\n", "c;d": "2\n" });
  p.script(`env((e) => {
    e.Command("list", [], { CMD: ["echo", "$HOME", "*", ">", "\${WORDS}"], WORDS: ["a  b", "c"], CMD_STDOUT: "\${_TARGET}" });
    e.Command("new/o ut", ["it's $a b", "c;d"], { CMD: "cat \${_SOURCES} | sort -r > \${_TARGET}", CMD_DESC: "Sorting" });
    e.Command("words", [], { CMD: "printf '[%s]' -I\${WORDS} \${UNSET} $\${NOPE:-x} > \${_TARGET}", WORDS: ["a b", "$c"] });
  });`);
  assert((await p.ok()).lines.some((line) => /^Sorting .*new\/o ut$/.test(line)));
  assertEquals(["list", "new/o ut", "words"].map((file) => p.read(file)), [
    "$HOME * > a  b c\n",
    "2\n1\n",
    "[-Ia b][-I$c][x]",
  ]);
  assertEquals((await p.ok()).stdout, "");
});

e2e("an expansion inside the shell's own quotes stays text", async (p) => {
  p.script(`env((e) => e.Command("out", [], {
    CMD: \`printf '[%s]' "<\\\${V}>" '<\\\${V}>' "\\\${LIST}" "$(printf %s \\\${V})" > \\\${_TARGET}\`,
    V: \`a 'b' "c" $d\`,
    LIST: ["x", "y z"],
  }));`);
  await p.ok();
  const value = `a 'b' "c" $d`;
  assertEquals(p.read("out"), `[<${value}>][<${value}>][x y z][${value}]`);
});

e2e("CMD_DEPFILE adds inputs", async (p) => {
  p.write({ hidden: "1" });
  p.script(
    `env((e) => e.Command("out", [], { CMD: "cp hidden out; echo out: hidden > \${CMD_DEPFILE}", CMD_DEPFILE: "out.d" }));`,
  );
  await p.ok();
  assertEquals((await p.ok()).stdout, "");
  p.write({ hidden: "2" });
  await p.ok();
  assertEquals(p.read("out"), "2");
});

e2e("a command that makes no target warns and runs again", async (p) => {
  p.script(`env((e) => e.Command("never", [], { CMD: "echo ran >> log" }));`);
  assertStringIncludes((await p.ok()).stderr, "never");
  await p.ok();
  assertEquals(p.read("log"), "ran\nran\n");
});

e2e("a phony step runs again only when its inputs or command change", async (p) => {
  p.write({ input: "1" });
  p.script(`env((e) => e.Command(phony("check"), "input", { CMD: ["echo", "ran", Deno.env.get("WORD") ?? "a"] }));`);
  const ran = async (env = {}) => (await p.ok({ env })).stdout.includes("ran ");
  assertEquals([await ran(), await ran()], [true, false]);
  p.write({ input: "2" });
  assertEquals([await ran(), await ran({ WORD: "b" }), p.exists("check")], [true, true, false]);
});

e2e("Barrier groups its inputs, unseen by the count and by hooks", async (p) => {
  p.script(`env((e) => {
    e.addBuildHook((step) => console.log("hook", step.target));
    e.Command("out", [], { CMD: "cat a b > out" }).depends(phony("both"));
    e.Barrier(phony("both"), ["a", "b"]);
    e.Command("a", [], { CMD: "echo a > a" });
    e.Command("b", [], { CMD: "echo " + (Deno.env.get("B") ?? "b") + " > b" });
  });`);
  const { stdout, lines } = await p.ok("-j1");
  assertEquals([p.read("out"), lines.length, stdout.includes("[3/3]"), stdout.includes("both")], [
    "a\nb\n",
    3,
    true,
    false,
  ]);
  await p.ok({ env: { B: "c" } });
  assertEquals(p.read("out"), "a\nc\n");
});

e2e("each named environment has its own phony target of a name, also where it is mentioned first", async (p) => {
  p.write({ one: "1", two: "1" });
  p.script(`for (const name of ["one", "two"]) env(name, (e) => {
    const copy = { CMD: ["cp", name, "\${_TARGET}"] };
    e.Command("^/by_step", [], copy).depends(phony("inputs"));
    e.depends(e.Command("^/by_name", [], copy).target, phony("inputs"));
    e.Barrier(phony("inputs"), name);
    e.Barrier("as_text", name);
  });`);
  await p.ok();
  p.write({ two: "2" });
  assertEquals((await p.ok()).lines.sort(), ["Command build/two/by_name", "Command build/two/by_step"]);
});

e2e("a Barrier registered by a string answers to it, before or after, in each environment", async (p) => {
  p.write({ one: "1", two: "1", extra: "1", "group/file": "" });
  p.script(`for (const name of ["one", "two"]) env(name, (e) => {
    const copy = { CMD: "cp " + e.expand("^/made") + " \${_TARGET} \${_SOURCES}" };
    e.Command("^/by_step", [], copy).depends("group");
    e.depends("^/by_name", "inputs");
    e.Command("^/by_name", [], copy);
    e.buildAfter(e.Command("^/after", [], copy), "inputs");
    e.Barrier("inputs", "^/made");
    e.Barrier("group", "inputs");
    e.depends("group", "extra");
    e.Command("^/by_source", "inputs", copy);
    e.Copy("^/made", name);
  });`);
  await p.ok("-j1");
  p.write({ two: "2" });
  assertEquals((await p.ok()).lines.sort(), [
    "Command build/two/by_name",
    "Command build/two/by_source",
    "Command build/two/by_step",
    "Copy two => build/two/made",
  ]);
  p.write({ extra: "2" });
  assertEquals((await p.ok()).lines.sort(), ["Command build/one/by_step", "Command build/two/by_step"]);
});

e2e("Size with a phony target shows the sizes, again only when they may differ", { tools: ["size"] }, async (p) => {
  p.write({ "a.c": "int a = 1;" });
  p.script(`env((e) => e.Size(phony("size"), e.Object("^/a.o", "a.c")));`);
  const shown = async () => /^\s*text\s+data/m.test((await p.ok()).stdout);
  assertEquals([await shown(), await shown(), p.exists("size")], [true, false, false]);
  p.write({ "a.c": "int a = 1, b = 2;" });
  assertEquals(await shown(), true);
});
