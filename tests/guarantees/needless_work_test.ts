import { assertEquals, assertIdle, e2e, link, printing, value } from "./support.ts";

const ABSOLUTE = "absolute";
for (
  const names of [[ABSOLUTE, "../out", "../link"], ["../out", ABSOLUTE], ["out", "link"], ["link", "out", "./out/"]]
) {
  e2e(`the build directory as ${names.join(", then ")} is configured and built once`, async (p) => {
    p.write({ "main.c": printing(value(1)), "out/.keep": "", "../out/.keep": "" });
    for (const path of ["link", "../link"]) link(p, path, "out");
    p.script(`configure(() => void checkCCompiler()); env((e) => e.Program("^/app", "main.c"));`);
    const [first, ...others] = names.map((name) => name === ABSOLUTE ? p.path("../out") : name);
    await p.ok("-b", first);
    for (const name of [...others, first]) await assertIdle(p, "-b", name);
  });
}

e2e("a copy of a project and its build directory does not build in the original's", async (p) => {
  p.write({ in: "1" });
  p.script(`env((e) => e.Copy("^/out", "in"));`);
  await p.ok("-b", p.path("../out"));
  await p.exec("sh", "-c", "mkdir ../copy && cp -R ../project ../out ../copy && echo 2 > ../copy/project/in");
  await p.ok("-b", "../out", { cwd: "../copy/project" });
  assertEquals([p.read("../out/out"), p.read("../copy/out/out")], ["1", "2\n"]);
});

e2e("a command that links to its source, and a new hard link to a source, rebuild nothing", async (p) => {
  p.write({ in: "1" });
  p.script(`env((e) => e.Command("^/out", "in", { CMD: ["ln", "\${_SOURCES}", "\${_TARGET}"] }));`);
  await p.ok();
  await assertIdle(p);
  Deno.linkSync(p.path("in"), p.path("other"));
  await assertIdle(p);
});

const TASKS = {
  "variables of the call": (name, n) => `e.Program("^/${name}", "main.c", { CPPDEFINES: ["VALUE=${n}"] })`,
  "an environment each": (name, n) =>
    `env((e) => { e.vars.CPPDEFINES.push("VALUE=${n}"); e.Program("^/${name}", "main.c"); })`,
};
for (const [how, program] of Object.entries(TASKS)) {
  e2e(`tasks that compile one source with ${how} keep their objects`, async (p) => {
    const write = (...values) =>
      p.script(
        `const e = env(); ${
          [..."abc"].map((name, i) => `task("${name}", () => void ${program(name, values[i])});`).join("")
        }`,
      );
    p.write({ "main.c": printing("") });
    write(1, 2, 3);
    for (const name of "bac") await p.ok(name);
    for (const tasks of [["a"], ["b"], ["c"], ["a", "b", "c"], ["c", "a"]]) await assertIdle(p, ...tasks);
    write(1, 5, 3);
    assertEquals((await p.ok("b")).lines.length, 2);
    await assertIdle(p, "a", "c", "b");
    assertEquals(await p.exec("sh", "-c", "build/a; build/b; build/c"), "153");
    assertEquals(p.list("build/o"), ["main.c.2.o", "main.c.3.o", "main.c.o"]);
  });
}
