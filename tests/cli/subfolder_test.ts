import { MAIN, printed } from "../script/support.ts";
import { assert, assertEquals, assertMatch, e2e } from "../support/mod.ts";

e2e("from a subfolder the script above runs, in its own folder", async (p) => {
  p.script(`defaultTask(() => console.log(pwd(), isDryRun())); task("nest", () => rscons("a"));`);
  p.write({ "a/b/file": "", "repo/.git": "", "repo/src/file": "" });
  const result = await p.ok("-n", { cwd: "a/b" });
  assertEquals([printed(result), result.stderr], [[`${p.dir} true`], `rscons: Entering directory '${p.dir}'\n`]);
  assertMatch((await p.fails({ cwd: "repo/src" })).stderr, /Cannot find Rsconscript/);
  assertMatch((await p.fails("-C", "a")).stderr, /Cannot find Rsconscript/);
  assertMatch((await p.fails("nest")).stderr, /Cannot find Rsconscript/);
  assertEquals(printed(await p.ok("-f", "../Rsconscript.ts", { cwd: "a" })), [`${p.dir}/a false`]);
  await p.ok("--init", { cwd: "a" });
  assert(p.exists("a/Rsconscript.ts"));
});

e2e("a script above that leads to another user's file is not run", async (p) => {
  p.write({ "a/file": "", "theirs.ts": "" });
  if (Deno.uid() === 0) Deno.chownSync(p.path("theirs.ts"), 12345, 12345);
  Deno.symlinkSync(Deno.uid() === 0 ? "theirs.ts" : "/bin/sh", p.path("Rsconscript.ts"));
  assertMatch((await p.fails({ cwd: "a" })).stderr, /belongs to another user\.\n.*rscons -C /);
});

e2e("-t takes a path from where the user stands, a folder, or a unique base name", { tools: ["gcc"] }, async (p) => {
  p.write({ "app/main.c": MAIN, "lib/a.c": "int a;", "lib/b.c": "int b;" });
  p.script(`env((e) => {
    e.Program("^/bin/app", "app/main.c");
    e.Library("^/x.a", glob("lib/*.c"));
    for (const path of ["^/one/same", "^/two/same", "^/two/more"]) e.Write(path, "");
  });`);
  const shown = async (cwd: string, target: string): Promise<string[]> =>
    (await p.ok("-n", "-t", target, { cwd })).lines.map((line) => line.split(" ").at(-1)!);
  assertEquals(await shown("lib", "a.c"), ["lib/a.c"]);
  assertEquals(await shown("lib", "."), ["lib/a.c", "lib/b.c"]);
  assertEquals(await shown("lib", "build/one/same"), ["build/one/same"]);
  assertEquals(await shown("lib", "../build/two"), ["build/two/same", "build/two/more"]);
  assertEquals(await shown(".", "app"), ["app/main.c", "build/bin/app"]);
  assertEquals(await shown(".", "app/"), ["app/main.c"]);
  assertMatch((await p.fails("-t", "same")).stderr, /called 'same': build\/one\/same, build\/two\/same\./);
});

e2e("-t runs another variant's generators only if a compile may read them", { tools: ["gcc"] }, async (p) => {
  p.write({ "m.c": `#include "g.h"\n#include "host.h"\n${MAIN}` });
  p.script(`
    variant("host"); variant("debug"); variant("release");
    withVariants(() => env("p", (e) => {
      if (variant("host")) return void e.Write("^/gen/host.h", "");
      e.vars.CPPPATH.push("^/gen", "build/p-host/gen");
      e.Write("^/gen/g.h", "");
      e.Program("^/m", "m.c");
    }));`);
  await p.ok("-t", "build/p-debug/m");
  assertEquals([await p.exec("build/p-debug/m"), p.exists("build/p-release")], ["hello\n", false]);
});
