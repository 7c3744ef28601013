import { assert, assertEquals, assertMatch, assertStringIncludes, e2e } from "../support/mod.ts";
import { printing, returning, valueProgram } from "./sources.ts";

e2e("Program puts objects under the build root, and passes objects and libraries through", async (p) => {
  p.write({
    "src/main.c": printing("a() + b() + c() + d()", "int a(void), b(void), c(void), d(void);"),
    "a.c": returning("a", 1),
    "b.c": returning("b", 20),
    "c.txt": returning("c", 300),
    "../d.c": returning("d", 4000),
  });
  p.script(`env((e) => {
    const made = [e.Object("a.o", "a.c"), [e.Library("libb.a", "b.c"), e.Copy("^/gen/c.c", "c.txt")]];
    e.Program("app", ["src/main.c", "../d.c", made]);
  });`);
  const { lines } = await p.ok();
  assertEquals(await p.exec("./app"), "4321\n");
  for (const line of ["Compiling src/main.c", "Building static library archive libb.a", "Linking app"]) {
    assert(lines.includes(line), line);
  }
  for (const object of ["build/o/src/main.c.o", "build/o/b.c.o", "build/gen/c.c.o"]) assert(p.exists(object), object);
  assertEquals(p.list("build").filter((file) => file.endsWith("d.c.o")).length, 1);
  assertEquals((await p.ok()).stdout, "");
});

e2e("suffixes and the library prefix are added only where missing", async (p) => {
  p.write({ "main.c": printing("1") });
  p.script(`env((e) => {
    e.vars.PROGSUFFIX = ".exe";
    const steps = [e.Program("v1.0/a", "main.c"), e.Program("b.out", "main.c"), e.Program("c", "main.c", { PROGSUFFIX: ".x" })];
    for (const name of ["lib/d", "libe", "f.so", "libg.so.1"]) steps.push(e.SharedLibrary(name, "main.c"));
    console.log(steps.map((step) => step.target).join(" "));
    e.clearTargets();
  });`);
  assertEquals((await p.ok()).stdout, "v1.0/a.exe b.out c.x lib/libd.so libe.so libf.so libg.so.1\n");
});

e2e("a link waits for the shared library that LIBS names, whose objects are position-independent", async (p) => {
  p.write({ ...valueProgram(7), "extra.c": "int extra;\n" });
  p.script(`env((e) => {
    e.Program("app", "main.c", { LIBS: ["value"], LIBPATH: ["^/lib"] });
    e.SharedLibrary("^/lib/value", ["value.c", e.SharedObject("extra.o", "extra.c")]);
  });`);
  const { stdout } = await p.ok("-v", "-j1");
  assertMatch(stdout, /-o build\/o\/_shared\/value.c.o .*-fPIC value.c\n/);
  assertMatch(stdout, /-o extra.o .*-fPIC extra.c\n/);
  assertEquals(await p.exec("./app", { env: { LD_LIBRARY_PATH: "build/lib" } }), "7\n");
});

e2e("an entry of LIBS that is a library's path is linked as that path", async (p) => {
  p.write(valueProgram(1));
  p.script(
    `env((e) => { e.Program("app", "main.c", { LIBS: ["out/value.a", "m"] }); e.Library("out/value.a", "value.c"); });`,
  );
  assertStringIncludes((await p.ok("-v")).stdout, "main.c.o out/value.a -lm\n");
  p.write(valueProgram(2));
  await p.ok();
  assertEquals(await p.exec("./app"), "2\n");
});

e2e("Library makes its archive afresh, and keeps two objects of one name", async (p) => {
  p.write({ "x/a.c": returning("x", 1), "y/a.c": returning("y", 1), "z/b.c": returning("z", 1) });
  p.script(`env((e) => e.Library("all.a", glob("[xyz]/*.c")));`);
  await p.ok();
  p.remove("z");
  assertEquals((await p.ok()).lines, ["Building static library archive all.a"]);
  assertEquals(await p.exec("ar", "t", "all.a"), "a.c.o\na.c.o\n");
});

e2e("a direct build is one command, and tracks the headers of every source", async (p) => {
  p.write({
    "main.c": printing("FIRST + value()", `#include "first.h"\nint value(void);`),
    "value.c": `#include "last.h"\n${returning("value", "LAST")}`,
    "first.h": "#define FIRST 1\n",
    "last.h": "#define LAST 10\n",
  });
  p.script(`env((e) => {
    e.Program("app", ["main.c", "value.c"], { direct: true, LIBS: ["m"] });
    e.SharedLibrary("value", "value.c", { direct: true });
  });`);
  const first = await p.ok();
  assertEquals([first.lines.length, first.stdout.split("\n").length], [2, 3]);
  assertEquals(p.list().filter((file) => file.endsWith(".o")), []);
  assertStringIncludes(await p.exec("nm", "-D", "libvalue.so"), "T value");

  p.write({ "first.h": "#define FIRST 2\n" });
  assertEquals([(await p.ok()).lines.length, await p.exec("./app")], [1, "12\n"]);
  p.write({ "last.h": "#define LAST 20\n" });
  assertEquals([(await p.ok()).lines.length, await p.exec("./app")], [2, "22\n"]);
  assertEquals((await p.ok()).stdout, "");
});

e2e("a source gets one object for each distinct command, the first at the usual place", async (p) => {
  p.write({ "main.c": printing("N") });
  p.script(`env((e) => {
    e.Program("one", "main.c", { CPPDEFINES: ["N=1"] });
    e.Program("two", "main.c", { CPPDEFINES: ["N=2"] });
    e.Program("also_one", "main.c", { CPPDEFINES: ["N=1"], LIBS: ["m"] });
  });
  env((e) => { e.Program("three", "main.c"); e.vars.CPPDEFINES.push("N=3"); });`);
  const { stdout } = await p.ok("-v");
  assertEquals(stdout.match(/ -c /g)?.length, 3);
  assertMatch(stdout, /-o build\/o\/main.c.o .*-DN=1/);
  const outputs = await Promise.all(["one", "two", "also_one", "three"].map((name) => p.exec(`./${name}`)));
  assertEquals(outputs.join(""), "1\n2\n1\n3\n");
  assertEquals((await p.ok()).stdout, "");
});

e2e("two different steps for one file are an error that names both, and two equal ones are one", async (p) => {
  p.write({ a: "", b: "" });
  p.script(`env((e) => {
    e.Copy("out", "a");
    e.Copy("./x/../out", Deno.env.get("SECOND")!);
  });`);
  assertMatch(
    (await p.fails({ env: { SECOND: "b" } })).stderr,
    /Rsconscript.ts:2[^]*Rsconscript.ts:3|Rsconscript.ts:3[^]*Rsconscript.ts:2/,
  );
  assertEquals((await p.ok({ env: { SECOND: "a" } })).lines, ["Copy a => out"]);
});

e2e("compile and link commands may be lines for the shell, with headers and libraries' paths intact", async (p) => {
  p.write({ ...valueProgram("N"), "n.h": "#define N 1\n" });
  p.script(`env((e) => {
    e.vars.CCCMD = "\${CC} -c \${CCDEPGEN} -include n.h -o \${_TARGET} \${_SOURCES} && echo compiled";
    e.vars.LDCMD = "\${LD} -o \${_TARGET} \${_SOURCES} \${LIBLINKPREFIX}\${LIBS}";
    e.Program("my app", "main.c", { LIBS: ["m", e.Library("my lib/value.a", "value.c").target] });
  });`);
  assertStringIncludes((await p.ok()).stdout, "\ncompiled\n");
  p.write({ "n.h": "#define N 2\n" });
  await p.ok();
  assertEquals(await p.exec("./my app"), "2\n");
});
