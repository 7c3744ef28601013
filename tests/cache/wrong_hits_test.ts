// Each of these would be a wrong hit for a cache that went by the command and the headers alone.
import { assert, assertEquals, assertStringIncludes, e2e, findTool } from "../support/mod.ts";
import { afresh, cachedScript, checkOut, RAN, RESTORED, writeProgram } from "./support.ts";

const object = (p, setup: string, text = "int a = 1;\n") => {
  p.write({ "a.c": text });
  cachedScript(p, `${setup}; e.Object("^/a.o", "a.c");`);
};
const COMPILED = ["Compiling a.c"], FOUND = ["Compiling a.c (cached)"];
const holds = (p, path: string, text: string): boolean => p.read(path).includes(text);

e2e("a new build directory notices a header that hides another, and one that was asked about", async (p) => {
  writeProgram(p);
  p.write({ "inc/value.h": '#if __has_include("extra.h")\n#define VALUE 3\n#else\n#define VALUE 1\n#endif\n' });
  await p.ok();
  for (const [path, value] of [["front/value.h", "2"], ["value.h", "2"], ["front/extra.h", "3"]]) {
    p.write({ [path]: "#define VALUE 2\n" });
    assertStringIncludes((await afresh(p, "--explain")).stdout, "missed the cache");
    assertEquals(await p.exec("build/app"), value);
    p.remove(path);
  }
  assertEquals((await afresh(p)).lines, RESTORED);
  assertEquals(await p.exec("build/app"), "1");
});

e2e("a header that one of the system's asks about counts", async (p) => {
  object(p, 'e.vars.CPPPATH.push("inc")', "#define _GNU_SOURCE\n#include <unistd.h>\n");
  await p.ok();
  assertEquals((await afresh(p)).lines, FOUND);
  p.write({ "inc/linux/close_range.h": "" });
  assertEquals((await afresh(p)).lines, COMPILED);
});

e2e("a library that hides another, and a file that the assembler includes, are noticed", async (p) => {
  p.write({
    "main.c": '__asm__(".data; data: .incbin \\"data\\"; .byte 0; .text");\nextern char data[], number[];\n' +
      'int printf(const char *, ...);\nint main(void) { printf("%s %ld", data, (long) number); }\n',
    "data": "one",
    "late/libn.a": "number = 1;\n",
  });
  cachedScript(
    p,
    `e.Program("^/app", "main.c", { CCFLAGS: ["-fno-pie"], LDFLAGS: ["-no-pie"], LIBPATH: ["early", "late"], LIBS: ["n"] });`,
  );
  await p.ok();
  p.write({ "data": "two" });
  await afresh(p);
  assertEquals(await p.exec("build/app"), "two 1");
  p.write({ "early/libn.a": "number = 2;\n" });
  assertEquals((await afresh(p)).lines, [RESTORED[0], RAN[1]]);
  assertEquals(await p.exec("build/app"), "two 2");
});

e2e("the key covers the program behind the compiler, and the variables that steer it", async (p) => {
  const assembler = (note: string) => ({ "bin/as": `#!/bin/sh\n# ${note}\nexec ${findTool("as")} "$@"\n` });
  p.write(assembler("old"));
  object(p, 'e.vars.CCFLAGS.push("-Bbin/")');
  await p.ok();
  assertEquals((await afresh(p)).lines, FOUND);
  assertEquals((await afresh(p, { env: { CPATH: "bin" } })).lines, COMPILED);
  p.write(assembler("new"));
  assertEquals((await afresh(p)).lines, COMPILED);
});

e2e("a compiler that rscons cannot see through, or that lists no headers, is left out", async (p) => {
  p.write({ "opaque": '#!/bin/sh\ngcc "$@" || exit 1\n' });
  for (
    const [setup, reason] of [
      ['e.vars.CC = "./opaque"', "rscons cannot tell what opaque reads and runs"],
      ["e.vars.CCDEPGEN = []", "its compiler does not list every header"],
      ['e.vars.CCFLAGS.push("-fdump-tree-original")', "its option -fdump-tree-original"],
    ]
  ) {
    object(p, setup);
    assertStringIncludes((await afresh(p, "--explain")).stdout, `is not cached: ${reason}`);
  }
});

e2e("debug information is served only in its own folder, unless that is mapped away", async (p) => {
  object(p, 'e.vars.CCFLAGS.push("-g", "-gz")');
  await p.ok();
  assertEquals((await afresh(p)).lines, FOUND);
  assertEquals((await p.ok(checkOut(p))).lines, COMPILED);
  // gcc takes the shell's name for the folder.
  Deno.symlinkSync(p.dir, p.path("../link"));
  assertEquals((await afresh(p, { cwd: "../link" })).lines, COMPILED);

  object(p, 'e.vars.CCFLAGS.push("-g", `-ffile-prefix-map=${Deno.cwd()}=.`)');
  await afresh(p);
  const third = checkOut(p, "../third");
  assertEquals((await p.ok(third)).lines, FOUND);
  const restored = p.read("../third/build/a.o");
  await afresh(p, "--cache=off", third);
  assertEquals(p.read("../third/build/a.o"), restored);
});

e2e("an output that names its folder or its build directory is not served in another", async (p) => {
  p.write({ "a.in": "const char *name = __FILE__;\n" });
  cachedScript(
    p,
    `e.Command("^/where", [], { CMD: "pwd > \${_TARGET}", CACHE_OUTPUTS: true }); e.Object("^/a.o", e.Copy("^/a.c", "a.in"));`,
  );
  await p.ok();
  await p.ok(checkOut(p));
  assertEquals(p.read("../second/build/where"), `${p.path("../second")}\n`);
  await p.ok("-b", "elsewhere");
  assert(holds(p, "elsewhere/a.o", "elsewhere/a.c"));
});

e2e("a path that leaves the project and comes back means the first checkout's file in the second too", async (p) => {
  object(p, 'e.vars.CCFLAGS.push("-I..")', "#include <project/text.h>\n");
  p.write({ "text.h": 'char text[] = "old";\n' });
  await p.ok();
  const second = checkOut(p);
  p.write({ "text.h": 'char text[] = "new";\n' });
  await p.ok(second);
  assert(holds(p, "../second/build/a.o", "new"));
});

e2e("a result that holds the time is not stored", async (p) => {
  const pasted = "#define JOIN(a, b) a##b\nchar *at = JOIN(__TI, ME__);\n";
  for (
    const [setup, text, reason] of [
      ["", "char *day = __DATE__;\n", "a.c names __DATE__"],
      ['e.vars.CPPDEFINES.push("AT=__TIME__")', "char *at = AT;\n", "its command names __TIME__"],
      ["", pasted, "its output holds the time"],
      ['e.Library("^/liba.a", "a.c", { ARFLAGS: ["rcsU"] })', "int a;\n", "its output holds a time stamp"],
    ]
  ) {
    object(p, setup, text);
    assertStringIncludes((await afresh(p, "--explain")).stdout, `is not stored in the cache: ${reason}`);
  }
  object(p, "", "char *day = __DATE__;\n");
  const env = { SOURCE_DATE_EPOCH: "1000000000" };
  await afresh(p, { env });
  assertEquals((await afresh(p, { env })).lines, FOUND);
});

e2e("a step whose input was saved while it ran is not stored", async (p) => {
  p.write({
    "text.h": 'char text[] = "old";\n',
    "cc": `#!/bin/sh\ngcc "$@" && if [ -e once ]; then rm once; echo 'char text[] = "new";' > text.h; fi\n`,
    "once": "",
  });
  object(p, 'e.vars.CC = "./cc"; e.vars.CACHE_OUTPUTS = true', '#include "text.h"\n');
  assertStringIncludes((await p.ok("--explain")).stdout, "is not stored in the cache: an input changed");
  assertEquals((await afresh(p)).lines, COMPILED);
  assert(holds(p, "build/a.o", "new"));
  assertEquals((await afresh(p)).lines, FOUND);
});

e2e("a stale answer of ccache's does not get into the cache", { tools: ["ccache"] }, async (p) => {
  writeProgram(p);
  Object.assign(p.env, { CCACHE_DIR: p.path("../ccache"), CCACHE_SLOPPINESS: "include_file_mtime,include_file_ctime" });
  await p.ok("--launcher=ccache");
  p.write({ "front/value.h": "#define VALUE 2\n" });
  await afresh(p, "--launcher=ccache");
  assertEquals(await p.exec("build/app"), "2");
});

e2e("a tool's own shared library counts, and so does a file that a test names and does not declare", async (p) => {
  p.write({
    "tool.c": 'int f(void), printf(const char *, ...);\nint main(void) { printf("%d", f()); }\n',
    "input": "good",
  });
  const install = (number: number) => {
    p.write({ "f.c": `int f(void) { return ${number}; }\n` });
    // With no build ID, the two differ in neither size nor headers.
    return p.exec("gcc", "-shared", "-Wl,--build-id=none", "-o", "libf.so", "f.c");
  };
  await install(1);
  await p.exec("gcc", "-o", "tool", "tool.c", "-L.", "-lf", "-Wl,-rpath,$ORIGIN");
  cachedScript(
    p,
    `e.Command("^/a", [], { CMD: "./tool > build/a", CACHE_OUTPUTS: true }); e.Test("reads", ["grep", "good", "input"]);`,
  );
  await p.ok("test");
  assertStringIncludes((await afresh(p, "test")).stdout, "Cache: 2 of 2 steps restored.");
  await install(2);
  p.write({ "input": "bad" });
  p.remove("build");
  assertStringIncludes((await p.fails("test")).stdout, "FAIL reads");
  assertEquals(p.read("build/a"), "2");
});
