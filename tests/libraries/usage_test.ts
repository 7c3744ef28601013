import { assert, assertEquals, assertMatch, assertStringIncludes, e2e } from "../support/mod.ts";
import { printing } from "../builders/sources.ts";
import { calling, commandFor } from "./support.ts";

e2e("exports are transitive across folders and environments, and what is only used reaches links alone", async (p) => {
  p.write({
    "base/include/base.h": "int base(void);\n",
    "base/base.c": "#include <math.h>\nvolatile double x = 16;\nint base(void) { return sqrt(x) * SECRET; }\n",
    "mid.c": `#include "base.h"\n#include "made.h"\nint mid(void) { return base() + MADE; }\n`,
    "main.c": printing("mid() + LEVEL", `#include "base.h"\n#include "made.h"\nint mid(void);`),
    "other.c": printing("0"),
  });
  p.script(`let base;
  env("first", (e) => {
    e.vars.NUMBER = 100;
    e.Command("^/gen/made.h", [], { CMD: "echo '#define MADE 1' > \${_TARGET}" });
    cd("base", () => {
      base = e.Library("^/libbase.a", "base.c")
        .exports({ CPPPATH: ["include", "^/gen"], CPPDEFINES: "LEVEL=\${NUMBER}" })
        .uses({ CPPDEFINES: "SECRET=10", LIBS: "m" });
    });
  });
  env("second", (e) => {
    e.vars.CPPPATH.push("./base/include");
    const mid = e.Library("^/libmid.a", "mid.c");
    e.Program("^/app", ["main.c", mid]).uses({ CCFLAGS: ["-U", "A", "-U", "B"], CPPDEFINES: "LEVEL=100" });
    e.Program("^/other", "other.c");
    mid.exports(base);
  });`);
  const { stdout } = await p.ok("-v");
  assertEquals(await p.exec("build/second/app"), "141\n");
  assertMatch(
    commandFor(stdout, "main.c.o"),
    /mf -I.\/base\/include -Ibuild\/first\/gen -DLEVEL=100 -U A -U B main.c$/,
  );
  assertMatch(commandFor(stdout, "app"), /main.c.o build\/second\/libmid.a build\/first\/libbase.a -lm$/);
  assertMatch(commandFor(stdout, "other.c.o"), /mf -I.\/base\/include other.c$/);
  assertEquals((await p.ok()).stdout, "");
});

e2e("a diamond is linked once and in order, however it is written", async (p) => {
  p.write({
    ...calling({ left: "bottom", right: "bottom", bottom: "" }),
    "main.c": printing("left() + right()", "int left(void), right(void);"),
  });
  p.script(`env((e) => {
    e.Program("^/app", ["^/libbottom.a", "^/libleft.a", "main.c", "^/libright.a"]);
    const bottom = e.Library("^/libbottom.a", "bottom.c");
    e.Library("^/libleft.a", "left.c").uses(bottom);
    e.Library("^/libright.a", ["right.c", bottom]);
  });`);
  assertMatch(
    commandFor((await p.ok("-v")).stdout, "app"),
    /c.o build\/libleft.a build\/libright.a build\/libbottom.a$/,
  );
  assertEquals(await p.exec("build/app"), "4\n");
  assertEquals(await p.exec("ar", "t", "build/libright.a"), "right.c.o\n");
});

e2e("archives that need each other link, whether they say so or one is named twice", async (p) => {
  p.write({
    ...calling({ a1: "b1", b1: "a2", a2: "b2", b2: "a3", a3: "b3", b3: "a4", a4: "b4", b4: "" }),
    "main.c": printing("a1()", "int a1(void);"),
  });
  p.script(`env((e) => {
    const pair = (folder) => ["a", "b"].map((name) => e.Library(\`^/\${folder}/lib\${name}.a\`, glob(name + "?.c")));
    const [a, b] = pair("said"), [c, d] = pair("twice");
    e.Program("^/app", "main.c").uses(a.exports(b.exports(a)));
    e.Program("^/again", ["main.c", c, d, c]);
  });`);
  await p.ok();
  assertEquals([await p.exec("build/app"), await p.exec("build/again")], ["8\n", "8\n"]);
  p.write({ "b4.c": "int b4(void) { return 2; }\n" });
  await p.ok();
  assertEquals([await p.exec("build/app"), await p.exec("build/again")], ["9\n", "9\n"]);
});

e2e("a thin archive still takes in the archives among its sources, and those are linked once", async (p) => {
  p.write({ ...calling({ outer: "inner", inner: "" }), "main.c": printing("outer()", "int outer(void);") });
  p.script(`env((e) => {
    e.vars.ARFLAGS = ["rcsT"];
    const all = e.Library("^/liball.a", ["outer.c", e.Library("^/libinner.a", "inner.c")]);
    e.Program("^/app", ["main.c", all], { LDFLAGS: "-Wl,--whole-archive", LIBS: "-Wl,--no-whole-archive" });
  });`);
  await p.ok();
  assertEquals(await p.exec("build/app"), "2\n");
});

e2e("an archive that ends in a shared library is compiled for it, also if a task asks for that later", async (p) => {
  const global = (name: string) => `int ${name}_data = 1;\nint ${name}(void) { return ${name}_data; }\n`;
  p.write({
    ...calling({ top: "mid", mid: "deep", plugin: "late" }),
    "deep.c": global("deep"),
    "late.c": global("late"),
    "main.c": printing("top()", "int top(void);"),
  });
  p.script(`let late;
  const made = env((e) => {
    late = e.Library("^/liblate.a", "late.c");
    const mid = e.Library("^/libmid.a", "mid.c").uses(e.Library("^/libdeep.a", "deep.c"));
    e.Program("^/app", "main.c").uses(e.SharedLibrary("^/top", "top.c").uses(mid));
  });
  task("plugin", () => { made.SharedLibrary("^/plugin", "plugin.c").uses(late); });`);
  const { stdout } = await p.ok("-v");
  assertStringIncludes(commandFor(stdout, "deep.c.o"), "-fPIC");
  assert(!commandFor(stdout, "late.c.o").includes("-fPIC") && !commandFor(stdout, "app").includes(".a"));
  assertEquals(await p.exec("build/app"), "3\n");
  await p.ok("plugin");
  assertStringIncludes(await p.exec("nm", "-D", "build/libplugin.so"), "T late");
  assertEquals((await p.ok("plugin")).stdout, "");
});

e2e("what a step uses joins what the script and hooks set on it", async (p) => {
  p.write({ "main.c": "", "a.c": "" });
  p.script(`env((e) => {
    e.vars.CCFLAGS = () => "-Wall";
    e.addBuildHook((step) => step.vars.CPPDEFINES.push("HOOKED"));
    const a = e.Library("^/liba.a", "a.c").exports({ CPPDEFINES: "A", CCFLAGS: "-g", LIBS: "z" });
    e.Program("^/app", ["main.c", a.exports({ LDFLAGS: "-Wl,-Map=\${_TARGET}.map" })]).vars.LIBS.push("m");
    e.Command("^/flags", [], { CMD: ["echo", "\${CPPDEFINES}"] }).uses(a);
  });`);
  const { stdout } = await p.ok("-nv");
  assertMatch(commandFor(stdout, "main.c.o"), / -DA -DHOOKED -Wall -g main.c$/);
  assertMatch(commandFor(stdout, "app"), / -Wl,-Map=build\/app.map .* -lm -lz$/);
  assertStringIncludes(stdout, "echo A HOOKED\n");
});

e2e("a mistake with libraries is an error at its line that says what to do", async (p) => {
  p.write({ "a.c": "" });
  const mistakes: [line: string, message: RegExp][] = [
    ["a.uses(b);", /cycle of libraries: build\/lib[ab].so -> build\/lib[ab].so -> .*Make them one library/],
    ["a.uses(e.Library('^/c.a', b));", /cycle of libraries: .*build\/c.a/],
    ["a.uses(e.Program('^/p', 'a.c'));", /uses: build\/p is no library, but the target of Program. Give a Library/],
    ["a.exports(undefined);", /exports: got undefined.*findPackage/],
    ["a.uses('m');", /uses\(\{ LIBS/],
    ["a.uses(a);", /cannot use itself/],
    ["a.exports({ CPPPATH: [false] });", /CPPPATH.*only strings/],
    ["e.SharedLibrary('^/v', 'a.c', { SHLIBVERSION: '1.x/2' });", /SHLIBVERSION: expected numbers between dots/],
    ["e.Program('^/empty');", /build\/empty has no sources/],
  ];
  for (const [line, message] of mistakes) {
    p.script(`env((e) => {
      const a = e.SharedLibrary("^/a", "a.c"), b = e.SharedLibrary("^/b", "a.c").uses(a);
      ${line}
    });`);
    const { stderr } = await p.fails("-n");
    assertMatch(stderr, message);
    assertStringIncludes(stderr, "Rsconscript.ts:3");
  }
});

e2e("a program with no sources links what LIBS or its own command gives", async (p) => {
  p.write({ "main.c": printing("5") });
  p.script(`env((e) => {
    e.Library("^/libmain.a", "main.c");
    e.Program("^/app", [], { LIBS: "main", LIBPATH: "^/" });
    e.Program("^/own", [], { LDCMD: ["gcc", "-o", "\${_TARGET}", "main.c"] });
  });`);
  await p.ok();
  assertEquals([await p.exec("build/app"), await p.exec("build/own")], ["5\n", "5\n"]);
});

e2e("StaticLibrary points to Library", async (p) => {
  p.script(`env((e) => e.StaticLibrary("^/liba.a", "a.c"));`);
  assertStringIncludes((await p.fails()).stderr, "Use e.Library.");
});
