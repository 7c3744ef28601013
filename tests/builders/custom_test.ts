import { assert, assertEquals, assertStringIncludes, e2e } from "../support/mod.ts";
import { printing } from "./sources.ts";

e2e("a builder with a command has setup, a description and three ways to be called", async (p) => {
  p.write({ a: "a", footer: "!" });
  p.script(`
    defaultBuilders.push({ name: "Twice", command: (step) => "cat \${_SOURCES} \${_SOURCES} > " + step.target });
    env((e) => {
      const Sign = e.addBuilder({
        name: "Sign",
        setup: (step) => void step.depends("footer").produces(step.target + ".sig"),
        describe: (step) => "Signing " + step.sources + " with " + step.builder,
        command: ["sh", "-c", 'cat "$1" footer | tee "$0.sig" > "$0"', "\${_TARGET}", "\${_SOURCES}"],
      });
      Sign("one", "a");
      (e as any).Sign("two", "a");
      e.builder("Twice")("three", "one.sig");
    });`);
  assertEquals((await p.ok("-j1")).lines[0], "Signing a with Sign");
  p.write({ footer: "?" });
  await p.ok();
  assertEquals([p.read("two"), p.read("three"), (await p.ok()).stdout], ["a?", "a?a?", ""]);
});

e2e("a builder with run follows its key and what it discovered, and without a key always runs", async (p) => {
  p.write({ list: "part", part: "1" });
  p.script(`env((e) => {
    e.addBuilder({
      name: "Gather",
      key: (step) => ({ suffix: step.expand("\${SUFFIX}") }),
      async run(step) {
        const part = await Deno.readTextFile(step.sources[0]);
        step.discovered(part);
        await Deno.writeTextFile(step.target, await Deno.readTextFile(part) + step.vars.SUFFIX);
      },
    })("deep/out", "list", { SUFFIX: Deno.env.get("SUFFIX") ?? "a" });
    e.addBuilder({ name: "Always", run: (step) => Deno.writeTextFileSync(step.target, "x", { append: true }) })("always");
    e.addBuilder({ name: "Idle", key: () => 1, run: () => {} })("nothing");
  });`);
  const ran = async (env = {}) => (await p.ok("-j1", { env })).lines.map((line) => line.split(" ")[0]).join();
  assertEquals([await ran(), await ran()], ["Gather,Always,Idle", "Always,Idle"]);
  p.write({ part: "2" });
  assertEquals([await ran(), p.read("deep/out")], ["Gather,Always,Idle", "2a"]);
  await ran({ SUFFIX: "b" });
  assertEquals(p.read("deep/out"), "2b");
});

e2e("exec runs lists and shell text, and a builder fails by a failed exec, a throw or false", async (p) => {
  p.script(`env((e) => {
    const step = (name: string, run: (step: any) => unknown) => e.addBuilder({ name, run })(name);
    step("Good", async (step) => {
      await step.exec(["echo", "$x"], { stdout: "part" });
      await step.exec("cat part part > Good");
    });
    step("Exits", (step) => step.exec("exit 7"));
    step("Throws", () => { throw new Error("no luck"); });
    step("Declines", () => false);
  });`);
  const { stderr } = await p.fails("-k");
  assertEquals(p.read("Good"), "$x\n$x\n");
  for (
    const text of ["Failed to build Exits.", "status 7", "no luck", "Rsconscript.ts:8", "Failed to build Declines."]
  ) {
    assertStringIncludes(stderr, text);
  }
});

e2e("a running step can register steps, wait for them with one job, and hand over its target", async (p) => {
  p.write({ number: "1" });
  p.script(`env((e) => {
    e.addBuilder({
      name: "Printer",
      async run(step) {
        const source = e.expand("^/printer.c");
        const text = ${JSON.stringify(printing("N"))}.replace("N", Deno.readTextFileSync(step.sources[0]));
        Deno.writeTextFileSync(source, text);
        await step.waitFor(e.Program(step.target, source));
      },
    })("app", "number");
    e.Command("output", "app", { CMD: "./app > output" });
  });`);
  await p.ok("-j1");
  assertEquals(p.read("output"), "1\n");
  assert(!(await p.ok("-j1")).lines.includes("Linking app"));
  p.write({ number: "2" });
  await p.ok("-j1");
  assertEquals(p.read("output"), "2\n");
});

e2e("a build hook changes one step's variables, and a post-build hook sees whether it ran", async (p) => {
  p.write({ "a.c": printing("N"), "b.c": printing("N") });
  p.script(`env((e) => {
    e.vars.CPPDEFINES.push("N=1");
    e.Program("a", "a.c");
    e.Program("b", "b.c");
    e.addBuildHook((step) => {
      if (step.sources[0] === "a.c") step.vars.CPPDEFINES[0] = "N=" + Deno.env.get("N");
    });
    e.addPostBuildHook((step) => {
      if (step.builder === "Program") console.error(step.target, step.ran ? "ran" : "fresh");
    });
  });`);
  assertEquals((await p.ok("-j1", { env: { N: "2" } })).stderr, "a ran\nb ran\n");
  assertEquals((await p.ok("-j1", { env: { N: "3" } })).stderr.trim().split("\n").sort(), ["a ran", "b fresh"]);
  assertEquals([await p.exec("./a"), await p.exec("./b")], ["3\n", "1\n"]);
});

e2e("hooks can register further steps", async (p) => {
  p.write({ "main.c": printing("1") });
  p.script(`env((e) => {
    e.addBuildHook((step) => void (step.builder === "Object" && e.Preprocess("^/main.i", step.sources)));
    e.addPostBuildHook((step) => void (step.builder === "Program" && e.Copy("backup", step)));
    e.Program("app", "main.c");
  });`);
  await p.ok();
  assertEquals([await p.exec("./backup"), p.exists("build/main.i"), (await p.ok()).stdout], ["1\n", true, ""]);
});

e2e("hooks that give one source two commands give it two objects", async (p) => {
  p.write({ "main.c": printing("N") });
  p.script(`for (const n of [1, 2]) env((e) => {
    e.addBuildHook((step) => void step.vars.CPPDEFINES.push("N=" + n));
    e.Program("app" + n, "main.c");
  });`);
  await p.ok();
  assertEquals([await p.exec("./app1"), await p.exec("./app2"), (await p.ok()).stdout], ["1\n", "2\n", ""]);
});

e2e("a command whose await was forgotten still belongs to its step, and a caught failure is none", async (p) => {
  p.script(`env((e) => {
    const step = (name: string, run: (step: any) => unknown) => e.addBuilder({ name, key: () => 1, run })(name);
    e.Copy("copy", step("Slow", (step) => void step.exec("sleep 0.1; echo late > Slow")));
    step("Fails", (step) => void step.exec("exit 3"));
    step("Recovers", (step) => step.exec("exit 4").catch(() => step.exec("touch Recovers")));
  });`);
  const { stderr } = await p.fails("-k");
  assertEquals(stderr.match(/Failed to build \w+/g), ["Failed to build Fails"]);
  assertEquals([p.read("copy"), p.exists("Recovers")], ["late\n", true]);
});
