import { assertRefused } from "../script/support.ts";
import { assert, assertEquals, assertMatch, assertStringIncludes, e2e, type Project } from "../support/mod.ts";

const LISTS = `cmake_minimum_required(VERSION 3.15)
project(dep C)
option(DOUBLE "" OFF)
file(GLOB sources *.c)
add_library(dep \${sources})
target_compile_definitions(dep PRIVATE FACTOR=$<IF:$<BOOL:\${DOUBLE}>,2,1>)
install(TARGETS dep)
install(FILES dep.h TYPE INCLUDE)`;
const FILES = {
  "dep/CMakeLists.txt": LISTS,
  "dep/dep.h": "int a(void), b(void);\n",
  "dep/a.c": "#include <outer.h>\nint a(void) { return OUTER * FACTOR + FLAG; }\n",
  "dep/b.c": "int b(void) { return 1; }\n",
  "my include/outer.h": "#define OUTER 10\n",
  "main.c": '#include <stdio.h>\n#include <dep.h>\nint main(void) { printf("%d %d", a(), b()); }\n',
  cc: '#!/bin/sh\necho "$*" >> "${0%/*}/calls"\nexec gcc "$@"\n',
};

function script(p: Project, options = "", flag = 0): void {
  p.script(`env((e) => {
    e.mergeFlags({ CC: "./cc", CPPDEFINES: ['FLAG=(${flag} + sizeof "$x" - 3)'], CPPPATH: ["my include"] });
    const dep = e.CMakeProject("^/dep", "dep", { libraries: "dep", ${options} });
    e.Program("^/app", "main.c").uses(dep);
  });`);
}

/** Builds, and gives what the program prints and the dependency's sources that were compiled. */
async function rebuilt(p: Project): Promise<string> {
  p.write({ calls: "" });
  await p.ok();
  return [await p.exec("build/app"), ...p.read("calls").match(/(?<=-c .*\/dep\/)\w+\.c$/gm)?.sort() ?? []].join(" ");
}

for (const [generator, tool] of [["Unix Makefiles", "make"], ["Ninja", "ninja"]]) {
  e2e(`a CMake project is built with ${tool}, and again only as far as a change reaches`, {
    tools: ["cmake", tool],
  }, async (p) => {
    p.write(FILES);
    p.env = { CMAKE_GENERATOR: generator, DESTDIR: p.path("stage") };
    script(p);
    assertStringIncludes((await p.ok("-n")).stdout, "Building dep with CMake");
    assertEquals(await rebuilt(p), "10 1 a.c b.c");
    assertEquals((await p.ok()).stdout, "");

    p.write({ "my include/outer.h": "#define OUTER 20\n" });
    assertEquals(await rebuilt(p), "20 1 a.c");
    p.write({ "dep/c.c": "int b(void) { return mistake; }\n" });
    p.remove("dep/b.c");
    const { stdout, stderr } = await p.fails();
    assertMatch(stdout + stderr, /mistake. undeclared/);
    p.write({ "dep/c.c": "int b(void) { return 2; }\n" });
    assertEquals(await rebuilt(p), "20 2 c.c");

    p.write({ "dep/c.c": "int b(void) { return 3; }\n" });
    Deno.utimeSync(p.path("dep/c.c"), 1e9, 1e9);
    assertMatch(await rebuilt(p), /^20 3 /);
    await p.ok("clean");
    assertEquals(["build/dep", "build/_cmake", "stage"].filter((path) => p.exists(path)), []);
  });
}

e2e("no setting of a CMake project outlives its cause", { tools: ["cmake", "make"] }, async (p) => {
  p.write(FILES);
  script(p, "defines: { DOUBLE: true, BUILD_SHARED_LIBS: true }");
  assertEquals(await rebuilt(p), "20 1 a.c b.c");
  script(p, "", 5);
  assertEquals([await rebuilt(p), p.list("build/dep/lib")], ["15 1 a.c b.c", ["libdep.a"]]);
  p.write({ "dep/CMakeLists.txt": LISTS.replace("OFF", "ON") });
  assertEquals(await rebuilt(p), "25 1 a.c b.c");

  p.write({
    launch: '#!/bin/sh\necho "$*" >> "${0%/*}/launched"\nexec "$@"\n',
    "dep/b.c": "int b(void) { return 2; }",
  });
  await p.ok("--launcher=./launch");
  assertMatch(p.read("launched"), /dep\/b\.c$/m);
  p.remove("launch");
  p.write({ "dep/b.c": "int b(void) { return 3; }" });
  assertEquals(await rebuilt(p), "25 3 b.c");
});

e2e("one CMake project finds another that it uses, with a cross compiler", {
  tools: ["cmake", "make", "arm-none-eabi-gcc"],
}, async (p) => {
  const lists = (name, more = "") =>
    `cmake_minimum_required(VERSION 3.15)\nproject(${name} C)\n${more}
    add_library(${name} ${name}.c)\ninstall(TARGETS ${name})\ninstall(FILES ${name}.h TYPE INCLUDE)`;
  p.write({
    "low/CMakeLists.txt": lists("low"),
    "low/low.h": "int low(void);\n",
    "low/low.c": "int low(void) { return 1; }\n",
    "high/CMakeLists.txt": lists("high", "find_library(LOW low REQUIRED)"),
    "high/high.h": "int high(void);\n",
    "high/high.c": "#include <low.h>\nint high(void) { return low(); }\n",
    "main.c": "#include <high.h>\nint main(void) { return high(); }\n",
  });
  p.script(`env((e) => {
    e.mergeFlags({ CC: "arm-none-eabi-gcc", LDFLAGS: ["--specs=nosys.specs"] });
    const high = e.CMakeProject("^/high", "high", { libraries: "libhigh.a" });
    high.uses(e.CMakeProject("^/low", "low", { libraries: "low" }));
    e.Program("^/app", "main.c").uses(high);
  });`);
  await p.ok();
  assertMatch(await p.exec("arm-none-eabi-nm", "build/app"), / T high\n[^]* T low\n/);
});

e2e("CMakeProject says what is wrong", { tools: ["cmake", "make"] }, async (p) => {
  p.write({ "dep/CMakeLists.txt": "message(FATAL_ERROR broken)", "dep/libother.a": "" });
  await assertRefused(p, [
    [`env().CMakeProject("^/x", "dep", {});`, /as libraries/],
    [`env().CMakeProject("^/", "dep", { libraries: [] });`, /for the install alone/],
    [`env().CMakeProject("dep/out", "dep", { libraries: [] });`, /for the install alone/],
    [`env().CMakeProject("^/x", "absent", { libraries: [] });`, /absent\/CMakeLists.txt does not exist/],
  ]);
  p.script(`env().CMakeProject("^/x", "dep", { libraries: "z" });`);
  assertMatch((await p.fails()).stderr, /CMake Error[^]*broken/);
  p.write({ "dep/CMakeLists.txt": "project(dep NONE)\ninstall(FILES libother.a DESTINATION lib)" });
  assertStringIncludes((await p.fails()).stderr, "dep installs no library 'z'. It installs lib/libother.a.");
  assert(p.exists("dep/libother.a"));
});

const SHARED = {
  "dep/CMakeLists.txt": `cmake_minimum_required(VERSION 3.15)
project(f C)
add_library(f SHARED f.c)
set_target_properties(f PROPERTIES VERSION 1.2 SOVERSION 1)
install(TARGETS f)
`,
  "dep/f.c": "int f(void) { return 0; }\n",
  "main.c": "int f(void);\nint main(void) { return f(); }\n",
};

e2e(
  "a library that is added to a built CMake project must be installed too",
  { tools: ["cmake", "make"] },
  async (p) => {
    const linking = (...libraries: string[]): void =>
      p.script(`env((e) => {
      e.Program("^/app", "main.c").uses(e.CMakeProject("^/dep", "dep", ${JSON.stringify({ libraries })}));
    });`);
    p.write(SHARED);
    linking("f");
    await p.ok();
    linking("f", "m");
    assertStringIncludes((await p.fails()).stderr, "dep installs no library 'm'");
    linking("f");
    assert(!(await p.ok()).stdout.includes("Configuring"));
    await p.exec("build/app");
  },
);

e2e("the audit lets CMake read its project's folder, and names what it reads elsewhere", {
  tools: ["cmake", "make", "strace"],
}, async (p) => {
  const lists = `${SHARED["dep/CMakeLists.txt"]}configure_file(v.h.in v.h)
    file(READ notes/version.txt version)
    install(FILES \${CMAKE_BINARY_DIR}/v.h TYPE INCLUDE)\n`;
  p.write({ ...SHARED, "dep/CMakeLists.txt": lists, "dep/v.h.in": "1\n", "dep/notes/version.txt": "1", "far.in": "" });
  p.script(`env().CMakeProject("^/dep", "dep", { libraries: "f" });`);
  await p.ok("--audit");
  p.write({ "dep/v.h.in": "2\n" });
  await p.ok();
  assertEquals(p.read("build/dep/include/v.h"), "2\n");

  p.write({ "dep/CMakeLists.txt": `${lists}configure_file(../far.in far.h)` });
  assertStringIncludes((await p.fails("--audit")).stderr, "read far.in, which is not one of its inputs");
  p.script(`env().CMakeProject("^/dep", "dep", { libraries: "f" }).depends("far.in");`);
  await p.ok("--audit");
});

for (const call of ['e.Install("${libdir}/", "^/dep/lib")', 'e.Install("${prefix}/", dep)']) {
  e2e(`a program runs without the build directory after ${call}`, { tools: ["cmake", "make"] }, async (p) => {
    p.write(SHARED);
    p.script(`env((e) => {
      const dep = e.CMakeProject("^/dep", "dep", { libraries: "f" }), app = e.Program("^/app", "main.c").uses(dep);
      install(() => {
        e.Install("\${bindir}/", app);
        ${call};
      });
    });`);
    await p.ok("configure", `--prefix=${p.outside}/prefix`, "install");
    p.remove("build");
    await p.exec(`${p.outside}/prefix/bin/app`);
  });
}
