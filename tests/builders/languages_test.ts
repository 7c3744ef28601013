import { assert, assertEquals, assertMatch, assertStringIncludes, e2e } from "../support/mod.ts";
import { NEEDS_CXX_RUNTIME, printing, valueProgram } from "./sources.ts";

e2e("C++ in a program, or in a library of this build, makes the C++ compiler link, unless LD is set", async (p) => {
  p.write({ ...valueProgram(1), "value.cpp": NEEDS_CXX_RUNTIME });
  p.script(`env((e) => {
    e.Program("plain", ["main.c", "value.c"]);
    e.Program("mixed", ["main.c", "value.cpp"]);
    e.Program("by_path", ["main.c", "libvalue.a"]);
    e.Program("by_name", "main.c", { LIBS: ["value"], LIBPATH: ["."] });
    e.Program("by_object", ["main.c", e.Object("value.o", "value.cpp")]);
    e.Program("by_copy", ["main.c", e.Copy("copy.a", "libvalue.a")]);
    e.Program("chosen", ["main.c", "value.cpp"], { LD: "gcc", LIBS: ["stdc++"] });
    e.Library("libvalue.a", "value.cpp");
    e.SharedLibrary("shared", "value.cpp");
  });`);
  const { stdout } = await p.ok("-v");
  const links = [...stdout.matchAll(/(\S+) -o ([a-z_]+|libshared.so) /g)].filter(([, tool]) => tool !== "-c");
  assertEquals(Object.fromEntries(links.map(([, tool, target]) => [target, tool])), {
    plain: "gcc",
    mixed: "g++",
    by_path: "g++",
    by_name: "g++",
    by_object: "g++",
    by_copy: "g++",
    chosen: "gcc",
    "libshared.so": "g++",
  });
  assertEquals(await p.exec("./by_name"), "3\n");
});

e2e("assembly is preprocessed, with its headers tracked", async (p) => {
  p.write({
    "main.c": printing("value", "extern int value;"),
    "value.S": `#include "value.h"\n.data\n.globl value\nvalue: .long VALUE + EXTRA\n.section .note.GNU-stack,""\n`,
    "inc/value.h": "#define VALUE 1\n",
  });
  p.script(`env((e) => {
    e.mergeFlags("-Iinc -DEXTRA=10");
    e.Program("app", ["main.c", "value.S"]);
    e.SharedLibrary("value", "value.S", { direct: true });
  });`);
  await p.ok();
  assertStringIncludes(await p.exec("nm", "-D", "libvalue.so"), "D value");
  p.write({ "inc/value.h": "#define VALUE 2\n" });
  assertEquals((await p.ok()).lines.sort(), [
    "Assembling value.S (for app)",
    "Assembling/Linking value.S (for libvalue.so)",
    "Linking app",
  ]);
  assertEquals(await p.exec("./app"), "12\n");
});

e2e("LLVM IR links with C, into programs and shared libraries", { tools: ["clang"] }, async (p) => {
  p.write({ "main.c": printing("value() + N", `#include "n.h"\nint value(void);`), "n.h": "#define N 0\n" });
  p.write({ "value.ll": "define i32 @value() {\n  ret i32 42\n}\n" });
  p.script(`env((e) => {
    e.vars.LLVMAS_FLAGS.push("-Wno-override-module");
    e.Program("app", ["main.c", "value.ll"]);
    e.Program("direct", ["value.ll", "main.c"], { direct: true });
    e.SharedLibrary("value", "value.ll");
    e.SharedLibrary("direct", "value.ll", { direct: true });
  });`);
  assertEquals((await p.ok()).stderr, "");
  assertEquals([await p.exec("./app"), await p.exec("./direct")], ["42\n", "42\n"]);
  for (const library of ["libvalue.so", "libdirect.so"]) {
    assertStringIncludes(await p.exec("nm", "-D", library), "T value");
  }
  assertEquals((await p.ok()).stdout, "");
  p.write({ "n.h": "#define N 1\n" });
  await p.ok();
  assertEquals(await p.exec("./direct"), "43\n");
});

const dMain = (imports: string, expression: string) =>
  `${imports}\nextern (C) int printf(const char*, ...);\nvoid main() { printf("%d\\n", ${expression}); }\n`;

for (const compiler of ["gdc", "ldc2"]) {
  const options = { tools: [compiler], folder: "a project" };
  const configured = `configure(() => checkDCompiler("${compiler}"));`;

  e2e(`${compiler} tracks imports, links C++ with its runtime, and builds shared and direct`, options, async (p) => {
    p.write({
      "main.d": dMain("import limits; extern (C) int value();", "value() + limit"),
      "alone.d": dMain("import limits;", "limit"),
      "lib/limits.d": "module limits; enum limit = 10;\n",
      "value.cpp": NEEDS_CXX_RUNTIME,
    });
    p.script(`${configured} env((e) => {
      e.vars.D_IMPORT_PATH.push("lib");
      e.Program("app", ["value.cpp", "main.d"], { LIBS: ["m"], LIBPATH: ["lib"] });
      e.Program("direct", ["alone.d", "lib/limits.d"], { direct: true });
      e.SharedLibrary("limits", "lib/limits.d");
    });`);
    await p.ok();
    assertEquals([await p.exec("./app"), p.exists("liblimits.so"), (await p.ok()).stdout], ["13\n", true, ""]);
    p.write({ "lib/limits.d": "module limits; enum limit = 20;\n" });
    await p.ok();
    assertEquals([await p.exec("./app"), await p.exec("./direct")], ["23\n", "20\n"]);
    assertEquals(p.list().filter((file) => file.endsWith(".o") && !file.startsWith("build/")), []);
  });

  e2e(`with ${compiler}, importers follow interfaces, and an interface goes with its module`, options, async (p) => {
    const module = (body: number, more = "") => `module pkg.value; int value() { return ${body}; } ${more}\n`;
    p.write({ "src/main.d": dMain("import pkg.value;", "value()"), "src/pkg/value.d": module(1) });
    p.script(`${configured} env((e) => {
      e.vars.D_IMPORT_PATH.push("src");
      e.Program("app", glob("src/**/*.d"), { D_PRECOMPILE: true });
    });`);
    const compiled = async () => (await p.ok()).lines.filter((line) => line.startsWith("Compiling")).sort();
    await p.ok();
    assertStringIncludes(p.read("build/pc/pkg/value.di"), "int value();");
    p.write({ "src/pkg/value.d": module(2) });
    assertEquals([await compiled(), await p.exec("./app")], [["Compiling src/pkg/value.d"], "2\n"]);
    p.write({ "src/pkg/value.d": module(2, "enum added = 1;") });
    assertEquals(await compiled(), ["Compiling src/main.d", "Compiling src/pkg/value.d"]);

    p.remove("src/pkg/value.d");
    assertMatch((await p.fails()).stderr, /Failed to build .*main.d.o/);
    assert(!p.exists("build/pc/pkg/value.di"));
  });

  e2e(`a direct build with ${compiler}, named and not configured, tracks C++ headers too`, options, async (p) => {
    p.write({
      "main.d": dMain("extern (C) int value();", "value()"),
      "value.cpp": `#include "n.h"\n${NEEDS_CXX_RUNTIME.replace("3", "N")}`,
      "n.h": "#define N 1\n",
    });
    p.script(`env((e) => {
      e.vars.DC = "${compiler}";
      e.mergeFlags("-pthread -Xlinker --as-needed -Wl,-z,now");
      e.Program("app", ["main.d", "value.cpp"], { direct: true });
    });`);
    await p.ok();
    p.write({ "n.h": "#define N 2\n" });
    await p.ok();
    assertEquals([await p.exec("./app"), (await p.ok()).stdout], ["2\n", ""]);
  });

  e2e(`with ${compiler}, a library and a program with other flags share a package's interface`, options, async (p) => {
    p.write({
      "main.d": dMain("import pkg;", "value()"),
      "src/pkg/package.d": "module pkg; int value() { return 4; }\n",
    });
    p.script(`${configured} env((e) => {
      Object.assign(e.vars, { D_PRECOMPILE: true, D_IMPORT_PATH: ["src"] });
      e.Program("app", ["main.d", e.Library("libpkg.a", "src/pkg/package.d")]);
      e.SharedLibrary("pkg", "src/pkg/package.d", { DFLAGS: ["-g"] });
    });`);
    const { lines } = await p.ok();
    assertEquals([lines.filter((line) => line.startsWith("Precompiling")).length, await p.exec("./app")], [1, "4\n"]);
    p.write({ "src/pkg/package.d": "module pkg; int value() { return 5; }\n" });
    assertEquals([(await p.ok()).lines.includes("Compiling main.d"), await p.exec("./app")], [false, "5\n"]);
  });

  e2e(`Precompile writes one interface with ${compiler}`, options, async (p) => {
    p.write({ "m.d": "module m; int value() { return 1234; }\n" });
    p.script(`${configured} env((e) => e.Precompile("^/pc/m.di", "m.d"));`);
    await p.ok();
    assertMatch(p.read("build/pc/m.di"), /module m;\s+int value\(\);/);
    assertEquals((await p.ok()).stdout, "");
  });
}

e2e("addLanguage teaches Object, Program, SharedLibrary and direct builds a suffix", async (p) => {
  p.write({ "main.c": printing("value()", "int value(void);"), "value.plus": NEEDS_CXX_RUNTIME });
  p.write({ "whole.plus": `${NEEDS_CXX_RUNTIME} int main() { return value() - 3; }` });
  p.script(`
    const words = (text: string) => text.split(" ");
    addLanguage({
      suffix: ".plus",
      command: words("g++ -xc++ -c -o \${_TARGET} \${_SOURCES}"),
      sharedCommand: words("g++ -xc++ -fPIC -c -o \${_TARGET} \${_SOURCES}"),
      directCommand: words("g++ -xc++ -o \${_TARGET} \${_SOURCES}"),
      linker: "\${CXX}",
      sharedLinker: "\${SHCXX}",
      description: "Translating",
    });
    env((e) => {
      e.Program("app", ["main.c", "value.plus"]);
      e.SharedLibrary("value", "value.plus");
      e.Program("whole", "whole.plus", { direct: true });
    });`);
  const { lines } = await p.ok();
  assertEquals(lines.filter((line) => line.startsWith("Translating value.plus")).sort(), [
    "Translating value.plus (for app)",
    "Translating value.plus (for libvalue.so)",
  ]);
  assertEquals([await p.exec("./app"), await p.exec("./whole"), p.exists("libvalue.so")], ["3\n", "", true]);
});

e2e("suffix variables are read at the call", async (p) => {
  p.write({ "main.inc.x": printing("5") });
  p.script(`env((e) => {
    e.vars.CSUFFIX.push(".x");
    e.vars.OBJSUFFIX = [".obj"];
    e.Program("app", "main.inc.x", { CFLAGS: ["-xc"] });
    e.vars.CSUFFIX = [];
    e.vars.OBJSUFFIX = [".late"];
  });`);
  await p.ok();
  assertEquals([await p.exec("./app"), p.exists("build/o/main.inc.x.obj")], ["5\n", true]);
});

e2e(
  "D modules wait for a generated module of their program, unless they help to make it",
  { tools: ["gdc"] },
  async (p) => {
    p.write({
      "src/main.d": dMain("import made, common;", "value + base"),
      "src/common.d": "module common; enum base = 10;\n",
      "tool.d":
        `import common; extern (C) int printf(const char*, ...); void main() { printf("enum value = %d;", base); }`,
    });
    p.script(`for (const name of ["plain", "interfaces"]) env(name, (e) => {
    Object.assign(e.vars, { D_IMPORT_PATH: ["src", "^/gen"], D_PRECOMPILE: name === "interfaces" });
    const tool = e.Program("^/tool", ["tool.d", "src/common.d"]);
    e.Program("^/app", ["src/main.d", "src/common.d", "^/gen/made.d"]);
    e.Command("^/gen/made.d", [], { CMD: [tool.target], CMD_STDOUT: "\${_TARGET}" });
  });`);
    await p.ok("-j1");
    assertEquals([await p.exec("build/plain/app"), await p.exec("build/interfaces/app")], ["20\n", "20\n"]);
    assertEquals((await p.ok()).stdout, "");
  },
);
