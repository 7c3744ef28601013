import { assert, assertEquals, assertMatch, assertStringIncludes, e2e, type Project, ROOT } from "../support/mod.ts";
import { TSC } from "./typescript.ts";

async function started(p: Project, files: Record<string, string>, ...args: string[]) {
  p.write(files);
  await p.ok("--init");
  return (await p.ok(...args)).stdout;
}

e2e("--init in an empty folder makes a hello world that runs", { folder: "my app.v2" }, async (p) => {
  assertMatch((await p.ok("-n", "--init")).stdout, /Would write Rsconscript\.ts/);
  assertEquals(p.list(), []);
  assertMatch(await started(p, {}, "run"), /Hello, world!\n$/);
});

e2e("--init finds C and C++ sources, their headers and the maths library", async (p) => {
  const files = {
    "main.cpp": "#include <iostream>\n#include <geo/root.h>\nint main(int n, char **) { std::cout << root(n * 8); }\n",
    "include/geo/root.h": 'extern "C" double root(double);\n',
    "lib [1]/root.c": "#include <math.h>\n/* int main() { } */\ndouble root(double x) { return sqrt(x); }\n",
    "lib [1]/root.d": "root.o: root.c\n",
    "lib [1]/out/CMakeCache.txt": "",
    "lib [1]/out/probe.c": "int main(void) {}\n",
  };
  assertMatch(await started(p, files, "run", "--", "x"), /\n4$/);
  assertEquals((await p.ok()).stdout, "");
});

e2e("--init makes a program for each main, and a library if there is none", async (p) => {
  const main = '#include <stdio.h>\nextern int n;\nint main(void) { printf("%d", n); }\n';
  await started(p, { "src/n.c": "int n = 3;\n" });
  assert(p.exists("build/libproject.a"));
  p.remove("Rsconscript.ts");
  await started(p, { "src/one.c": main, "tools/two/main.c": main });
  assertEquals([await p.exec("build/one"), await p.exec("build/two")], ["3", "3"]);
});

e2e("--init finds D modules and their import path", { tools: ["gdc"] }, async (p) => {
  const files = {
    "source/app.d": 'import core.stdc.stdio, geo.n;\nvoid main() { printf("%d", n()); }\n',
    "source/geo/n.d": "module geo.n;\nint n() { return 6; }\n",
  };
  assertMatch(await started(p, files, "run"), /\n6$/);
});

e2e("--init overwrites nothing, and says what a kept file lacks", async (p) => {
  const mine = { "Rsconscript.js": "// mine", "deno.jsonc": "{}", "tsconfig.json": "{}", "rscons.d.ts": "" };
  p.write(mine);
  assertStringIncludes((await p.ok("--init")).stdout, 'Kept deno.jsonc. Its "imports" need "rscons": "./rscons.d.ts".');
  assertEquals(Object.fromEntries(p.list().map((path) => [path, p.read(path)])), mine);
});

const CHECKERS = { "deno check": [Deno.execPath(), "check", "Rsconscript.ts"], tsc: TSC };
for (const [name, [program, ...args]] of Object.entries(CHECKERS)) {
  e2e(`${name} accepts the script of --init, and rejects a misspelt builder`, async (p) => {
    await p.ok("--init");
    await p.exec(program, ...args);
    p.write({ "Rsconscript.ts": p.read("Rsconscript.ts").replace("e.Program", "e.Progam") });
    const { code, stdout, stderr } = await p.start(program, ...args).result;
    assertStringIncludes(stdout + stderr, "Property 'Progam' does not exist");
    assert(code !== 0);
  });
}

e2e("the types that --init writes are those of mod.ts", async (p) => {
  await p.exec(Deno.execPath(), "run", "-A", "--no-config", "--no-lock", `${ROOT}/scripts/declarations.ts`, "--check");
});

e2e("--init writes a script beside a Ruby one", async (p) => {
  const ruby = `env do |e|\n  e.Program("app", "main.c")\nend\n`;
  p.write({ Rsconscript: ruby, "main.c": "int main(void) { return 0; }" });
  assertStringIncludes((await p.ok("--init")).stdout, "Kept the Ruby Rsconscript.");
  await p.ok("run");
  assertEquals(p.read("Rsconscript"), ruby);
});

e2e("--init leaves out vendored folders, but finds the headers that are included from them", async (p) => {
  const broken = "int main(void) { this does not compile }\n";
  p.write({
    "src/main.c": '#include <stdio.h>\n#include "tiny.h"\nint main(void) { printf("%d", TINY); }\n',
    "src/third_party/tiny/tiny.h": "#define TINY 7\n",
    "src/third_party/tiny/test.c": broken,
    "src/module/.git": "gitdir: ../../.git/modules/module\n",
    "src/module/a.c": broken,
    "libs/zip/LICENSE.txt": "",
    "libs/zip/b.cpp": broken,
    "vendor/c.c": broken,
  });
  assertStringIncludes((await p.ok("--init")).stdout, "Left out vendor/, libs/zip/, src/module/, src/third_party/ as");
  await p.ok("configure", `--prefix=${p.outside}/prefix`, "install");
  assertEquals(await p.exec(`${p.outside}/prefix/bin/project`), "7");
});

e2e("--init gives a library a package to install", { folder: "libgeo" }, async (p) => {
  p.write({ "include/geo/n.h": "int n(void);\n", "src/n.c": "#include <geo/n.h>\nint n(void) { return 1; }\n" });
  await started(p, {}, "configure", `--prefix=${p.outside}/prefix`, "install");
  for (const file of ["include/geo/n.h", "lib/libgeo.a", "lib/pkgconfig/geo.pc"]) {
    assert(p.exists(`${p.outside}/prefix/${file}`), file);
  }
});

const TESTED = {
  "src/n.c": "int n(void) { return 1; }\n",
  "src/n_test.c": "#define CDECL\nint n(void);\nint CDECL main(void) { return n() - 1; }\n",
  "tests/sum.c": '#include "check.h"\nint twice(void);\nint main(void) { return differ(twice(), 2); }\n',
  "tests/twice.c": "int n(void);\nint twice(void) { return 2 * n(); }\n",
  "tests/dump.c": '#include <stdio.h>\nint main(void) { return puts("Usage: dump FILE"); }\n',
  "tests/check/docs/license.txt": "",
  "tests/check/src/check.h": "int differ(int, int);\n",
  "tests/check/src/check.c": "int differ(int a, int b) { return a != b; }\n",
  "tests/check/self.c": "int main(void) { this does not compile }\n",
  "fuzzing/fuzz.c": "int main(void) { this does not compile }\n",
};

for (
  const [kind, more, installed] of [
    ["library", {}, "lib/libproject.a"],
    ["program", { "src/main.c": "int n(void);\nint main(void) { return n(); }\n" }, "bin/project"],
  ] as const
) {
  e2e(`--init declares the tests of a ${kind}, and installs none of them`, async (p) => {
    p.write({ ...TESTED, ...more });
    assertMatch(
      (await p.ok("--init")).stdout,
      /Left out tests\/check\/ as vendored.*\n.*check\.c\.\nLeft out fuzzing\/\./,
    );
    assert(!p.read("Rsconscript.ts").includes("tests/**"));
    await p.exec(Deno.execPath(), "check", "Rsconscript.ts");
    await p.ok("configure", `--prefix=${p.outside}/prefix`, "install");
    assertStringIncludes((await p.ok("test")).stdout, "Tests: 2 passed, 0 failed");
    assertEquals(await p.exec("ar", "t", "build/libproject.a").then((text) => text.trim().split("\n").length), 1);
    assert(p.exists("build/dump") && p.exists(`${p.outside}/prefix/${installed}`));
    assertEquals(["sum", "dump", "n_test"].filter((name) => p.exists(`${p.outside}/prefix/bin/${name}`)), []);
  });
}

e2e("--init takes a lone test.c for the program, and names the build files that it does not read", async (p) => {
  p.write({ "test.c": "int main(void) { return 0; }\n", "CMakeLists.txt": "", "cmake/config.h.in": "" });
  const { stdout } = await p.ok("--init");
  assertMatch(stdout, /Nothing is taken from CMakeLists\.txt.*\nNo header is made from cmake\/config\.h\.in/);
  await p.ok("run");
});
