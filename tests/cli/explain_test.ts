import { assert, assertEquals, assertMatch, assertStringIncludes, e2e } from "../support/mod.ts";
import { sample, sampleScript } from "./sample.ts";

e2e("--explain names the file, the argument, or the header that hides another", async (p) => {
  const explains = async (reason: string) =>
    assertStringIncludes((await p.ok("--explain")).stdout, `Compiling src/answer.c\n  because ${reason}\n`);
  sample(p, `e.vars.CCFLAGS.push("-O2");`);
  await explains("it has not been built yet");
  p.write({ "inc/answer.h": "#define ANSWER 43\n" });
  await explains("inc/answer.h changed");
  sampleScript(p, `e.vars.CCFLAGS.push("-O3");`);
  await explains("-O2 became -O3");
  p.write({ "first/answer.h": "#define ANSWER 44\n" });
  await explains("first/answer.h now hides inc/answer.h");
  assertEquals(await p.exec("build/app"), "44\n");
  assertEquals((await p.ok("--explain")).stdout, "");
});

e2e("-n lists what a build then runs, and writes nothing", async (p) => {
  const contents = () => p.list().map((path) => [path, Deno.readFileSync(p.path(path))]);
  sample(p);
  for (const answer of [1, 2]) {
    p.write({ "inc/answer.h": `#define ANSWER ${answer}\n` });
    const before = contents();
    const { lines } = await p.ok("-nj1", "--timings");
    assertEquals(contents(), before);
    assertEquals(lines, (await p.ok("-j1")).lines);
    assert(lines.length > 0);
  }
});

e2e("-t builds one source's object or one target, and refuses an unknown one", async (p) => {
  sample(p, `e.Copy("^/copy.txt", "inc/answer.h");`);
  assertEquals((await p.ok("-t", "src/main.c")).lines, ["Compiling src/main.c"]);
  assertEquals((await p.ok("-t", "build/app")).lines, ["Compiling src/answer.c", "Linking build/app"]);
  assertMatch((await p.fails("-t", "build/ap")).stderr, /Did you mean 'build\/app'\?/);
  assert(!p.exists("build/copy.txt"));
});

e2e("-n shows the rebuild that follows clean or distclean, and forgets nothing", async (p) => {
  sample(p, `task("wipe", { depends: "distclean" });`);
  const { lines } = await p.ok("-j1");
  for (const cleaner of ["clean", "distclean", "wipe"]) {
    const planned = await p.ok("-nj1", cleaner, "default");
    assertEquals(planned.lines.filter((line) => !line.startsWith("Would remove")), lines, cleaner);
  }
  assertEquals((await p.ok()).stdout, "");
});

e2e("-n follows files through folders that are still to be filled", async (p) => {
  p.write({ "a/data/1": "", "a/data/sub/2": "", "b/data/3": "" });
  p.script(`const e = env((e) => { e.Copy("^/a/data", "a/data"); e.Copy("^/b/data", "b/data"); });
    install(() => e.Install("share", ["^/a/data", "^/b/data"]));`);
  for (const added of ["a/data/4", "b/data/sub/5"]) {
    p.write({ [added]: "" });
    assertEquals((await p.ok("-n", "install")).lines.sort(), (await p.ok("install")).lines.sort());
  }
  assertEquals(p.list("share"), ["1", "3", "4", "sub/2", "sub/5"]);
});
