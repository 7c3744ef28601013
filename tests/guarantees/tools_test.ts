import { appScript, archive, assertBuilds, assertEquals, assertIdle, assertNotices, CALLS_F } from "./support.ts";
import { assertStringIncludes, e2e, link, printing, testEnvironment, withEachStat } from "./support.ts";

const compiler = (n: number) => `#!/bin/sh\nexec gcc -DVALUE=${n} "$@"\n`;

withEachStat("a compiler replaced under the same name rebuilds", async (p) => {
  p.write({ "src/main.c": printing(""), "../bin/mycc": compiler(1) });
  p.env.PATH = `${p.outside}/bin:${testEnvironment().PATH}`;
  appScript(p, `e.vars.CC = "mycc"`);
  await assertNotices(p, () => p.write({ "../bin/mycc": compiler(2) }));
});

e2e("another compiler found on PATH rebuilds, and a PATH that finds the same one does not", async (p) => {
  p.write({ "src/main.c": printing(""), "../b/mycc": compiler(1), "../c/mycc": compiler(3) });
  const setPath = (...names: string[]) =>
    p.env.PATH = [...names.map((name) => `${p.outside}/${name}`), testEnvironment().PATH].join(":");
  setPath("a", "b");
  appScript(p, `e.vars.CC = "mycc"`);
  await assertNotices(p, () => p.write({ "../a/mycc": compiler(2) }));
  setPath("c", "a");
  await assertBuilds(p, 3);
  setPath("nowhere", "c");
  await assertIdle(p);
});

e2e("a compiler that is a retargeted link rebuilds", async (p) => {
  p.write({ "src/main.c": printing(""), "cc1": compiler(1), "cc2": compiler(2) });
  link(p, "cc", "cc1");
  appScript(p, `e.vars.CC = "./cc"`);
  await assertNotices(p, () => link(p, "cc", "cc2"));
});

e2e("the program of a command is an input, in a list and in a shell string", async (p) => {
  p.script(`env((e) => {
    e.Command("^/list", [], { CMD: ["./tool"], CMD_STDOUT: "\${_TARGET}" });
    e.Command("^/shell", [], { CMD: "./tool > \${_TARGET}" });
  });`);
  for (const n of [1, 2]) {
    p.write({ tool: `#!/bin/sh\necho ${n}\n` });
    await p.ok();
    assertEquals([p.read("build/list"), p.read("build/shell")], [`${n}\n`, `${n}\n`]);
  }
});

e2e("a library found through -l is followed when it changes, is hidden, or gains a shared twin", async (p) => {
  p.write({ "src/main.c": CALLS_F });
  await archive(p, "b/libf.a", 1);
  appScript(p, `e.vars.LIBPATH.push("a", "b"); e.vars.LIBS.push("f")`);
  await assertNotices(p, () => archive(p, "b/libf.a", 2));
  await archive(p, "a/libf.a", 3);
  await assertBuilds(p, 3);
  p.write({ "f.c": "int f(void) { return 4; }\n" });
  await p.exec("gcc", "-shared", "-o", "a/libf.so", "f.c");
  p.env.LD_LIBRARY_PATH = p.path("a");
  await assertBuilds(p, 4);
});

const SPELLINGS = {
  "-l and -L in LDFLAGS": `e.vars.LDFLAGS.push("-L", "a", "-Wl,-u,f", "-l", "f")`,
  "-l:NAME": `e.vars.LIBPATH.push("a"); e.vars.LIBS.push(":libf.a")`,
  "its path in LIBS": `e.vars.LIBS.push("a/libf.a")`,
  "its path in LDFLAGS": `e.vars.LDFLAGS.push("-Wl,-u,f", "a/libf.a")`,
  "-Wl": `e.vars.LDFLAGS.push("-Wl,--whole-archive,-La,-lf,--no-whole-archive")`,
};
for (const [spelling, setup] of Object.entries(SPELLINGS)) {
  e2e(`a library named by ${spelling} is followed`, async (p) => {
    p.write({ "src/main.c": CALLS_F });
    await archive(p, "a/libf.a", 1);
    appScript(p, setup);
    await assertNotices(p, () => archive(p, "a/libf.a", 2));
  });
}

e2e("LIBRARY_PATH, and a library found through it, are followed", async (p) => {
  p.write({ "src/main.c": CALLS_F });
  await archive(p, "a/libf.a", 1);
  await archive(p, "b/libf.a", 2);
  appScript(p, `e.vars.LIBS.push("f")`);
  p.env.LIBRARY_PATH = "a";
  await assertNotices(p, () => p.env.LIBRARY_PATH = "b");
  await archive(p, "b/libf.a", 3);
  await assertBuilds(p, 3);
});

e2e("each variable that steers compilers reruns a compile, and another variable does not", async (p) => {
  p.write({ "a.cc": "const char *built = __DATE__;\n" });
  p.script(`env((e) => e.Object("^/a.o", "a.cc"));`);
  await p.ok();
  for (const name of ["CPLUS_INCLUDE_PATH", "SOURCE_DATE_EPOCH", "SDKROOT"]) {
    p.env[name] = "86400";
    assertEquals((await p.ok()).lines, ["Compiling a.cc"], name);
  }
  assertStringIncludes(p.read("build/a.o"), "Jan  2 1970");
  await assertIdle(p, { env: { UNRELATED: "1" } });
});

e2e("a source dropped from a program leaves it", async (p) => {
  p.write({
    "src/main.c": printing("__attribute__((weak)) int n = 2;\n#define VALUE n"),
    "src/strong.c": "int n = 1;\n",
  });
  appScript(p);
  await assertNotices(p, () => p.remove("src/strong.c"));
});

e2e("a source dropped from an archive leaves it", async (p) => {
  p.write({ "a.c": "int a;\n", "b.c": "int b;\n" });
  p.script(`env((e) => e.Library("^/libx.a", glob("*.c")));`);
  await p.ok();
  p.remove("b.c");
  await p.ok();
  assertEquals(await p.exec("ar", "t", "build/libx.a"), "a.c.o\n");
});

e2e("a linker that a step puts in place during the build is the one that the link follows", async (p) => {
  const linker = (n: number) => `#!/bin/sh\necho ${n} > linked-by\nexec ld.bfd "$@"\n`;
  p.write({ "src/main.c": printing("#define VALUE 1"), "ld.in": linker(1), "tools/keep": "" });
  p.script(`env((e) => {
    const installed = e.Command("^/installed", "ld.in", { CMD: "sleep 0.2; install ld.in tools/ld; touch \${_TARGET}" });
    e.buildAfter(e.Program("^/app", "src/main.c", { LDFLAGS: ["-Btools"] }), installed);
  });`);
  await p.ok("-j4");
  await assertIdle(p);
  p.write({ "tools/ld": linker(2) });
  assertEquals((await p.ok("-j4")).lines, ["Linking build/app"]);
  assertEquals(p.read("linked-by"), "2\n");
});
