import { MAIN, printed } from "../script/support.ts";
import { assert, assertEquals, assertMatch, assertStringIncludes, e2e } from "../support/mod.ts";

const answers = (result) => printed(result).filter((line) => line.startsWith("Checking"));
const show = (names, options = "") =>
  `env(${options}(e) => console.log(e.expandList(${JSON.stringify(names.map((name) => `\${${name}}`))}).join()));`;

e2e("configure prints each check, and logs each command with its output", async (p) => {
  p.script(`projectName("demo"); configure(() => {
    const results = [checkCCompiler("no-such-cc", "false", "gcc"), checkCxxCompiler(), checkCHeader("stdio.h"),
      checkCxxHeader("vector"), checkCHeader("vector", { fail: false }), checkLib("m"), checkProgram("sh")];
    console.log(results.join());
  });`);
  const sh = (await p.exec("sh", "-c", "command -v sh")).trim();
  assertEquals(printed(await p.ok("configure")), [
    "Configuring demo...",
    "Setting prefix... /usr/local",
    "Checking for C compiler... gcc",
    "Checking for C++ compiler... g++",
    "Checking for C header 'stdio.h'... found",
    "Checking for C++ header 'vector'... found",
    "Checking for C header 'vector'... not found",
    "Checking for library 'm'... found",
    `Checking for program 'sh'... ${sh}`,
    `gcc,g++,true,true,false,true,${sh}`,
  ]);
  const log = p.read("build/_configure/config.log");
  for (const text of [/not found: no-such-cc/, /Command: gcc -c/, /fatal error: vector/, /Command: g\+\+ .*-lm/]) {
    assertMatch(log, text);
  }
  assertEquals(p.list().filter((file) => !file.startsWith("build/")), ["Rsconscript.ts"]);
});

e2e("a failed check prints or calls onFail, and is fatal unless told otherwise", async (p) => {
  p.script(`configure(() => {
    console.log(String(checkCCompiler("false", { fail: false, onFail: "No compiler." })));
    checkProgram("no-such-program", { setDefine: "HAVE_IT", onFail: () => console.log("called") });
    checkLib("no-such-lib", { setDefine: "HAVE_LIB", fail: true, onFail: "Install it." });
  });`);
  const result = await p.fails();
  assertEquals(printed(result).slice(2), [
    "Checking for C compiler... not found (tried false)",
    "No compiler.",
    "undefined",
    "Checking for program 'no-such-program'... not found",
    "called",
    "Checking for library 'no-such-lib'... not found",
    "Install it.",
  ]);
  assertStringIncludes(result.stderr, ":4: Configuration failed; log file written to build/_configure/config.log\n");
});

e2e("the extra path that works is stored, and the program builds with it", async (p) => {
  p.write({
    "my inc/own.h": "int own(void);\n",
    "cxx/own.hpp": "class Own;\n",
    "own.c": "int own(void) { return 42; }\n",
    "my lib/.keep": "",
    "main.c": '#include <stdio.h>\n#include <own.h>\nint main(void) { printf("%d %d\\n", own(), HAVE_OWN); }\n',
  });
  await p.exec("sh", "-c", "gcc -c own.c && ar rcs 'my lib/libown.a' own.o");
  p.script(`configure(() => {
      checkCHeader("own.h", { checkCpppath: ["wrong", "my inc", "later"], setDefine: "HAVE_OWN" });
      checkCHeader("own.h", { checkCpppath: ["unneeded"] });
      checkCxxHeader("own.hpp", { checkCpppath: ["cxx"] });
      checkLib("own", { checkLibpath: ["wrong", "my lib"] });
      checkLib("absent", { setDefine: "HAVE_ABSENT", checkLibpath: ["wrong"] });
    });
    ${show(["CPPPATH", "CPPDEFINES", "LIBPATH", "LIBS"])}
    env((e) => e.Program("^/app", "main.c"));`);
  assertStringIncludes((await p.ok()).stdout, "\nmy inc,cxx,HAVE_OWN,my lib,own\n");
  assertEquals(await p.exec("build/app"), "42 1\n");
});

e2e("use keeps a result for the environments that ask for it", { tools: ["clang"] }, async (p) => {
  p.write({ "clang_only.h": "#ifndef __clang__\n#error\n#endif\n" });
  const names = ["CC", "LIBS", "CPPDEFINES"];
  p.script(`configure(() => {
      checkCCompiler("clang", { use: "llvm" });
      checkCHeader("clang_only.h", { use: "llvm", checkCpppath: ["."] });
      checkLib("m", { use: "math", setDefine: "MATH" });
      checkLib("dl", { use: false, setDefine: "NOWHERE" });
      checkCCompiler();
      checkLib("pthread");
    });
    ${show(names)} ${show(names, `{ use: "math" }, `)} ${show(names, `{ use: ["llvm", "math"] }, `)}`);
  assertEquals(printed(await p.ok()).slice(-3), ["gcc,pthread", "gcc,pthread,m,MATH", "clang,pthread,m,MATH"]);
});

e2e("a cross compiler passes, since nothing is run", { tools: ["arm-none-eabi-gcc"] }, async (p) => {
  p.script(`configure(() => { checkCCompiler("arm-none-eabi-gcc"); checkCHeader("arm_acle.h"); });`);
  assertEquals(answers(await p.ok()), [
    "Checking for C compiler... arm-none-eabi-gcc",
    "Checking for C header 'arm_acle.h'... found",
  ]);
});

for (const compiler of ["gdc", "ldc2"]) {
  e2e(`a D program is configured and built with ${compiler} under any name`, { tools: [compiler] }, async (p) => {
    p.write({
      "bin/dc": `#!/bin/sh\nexec ${compiler} "$@"\n`,
      "bin/own-config": "#!/bin/sh\necho -DOWN -pthread -Wl,--as-needed -Llib -lown\n",
      "mods/extra.d": "module extra;\nenum word = 6;\n",
      "own.c": "int own(void) { return 7; }\n",
      "lib/.keep": "",
      "main.d":
        'import core.stdc.stdio, extra;\nextern (C) int own();\nvoid main() { printf("%d\\n", word * own()); }\n',
    });
    await p.exec("sh", "-c", "gcc -c own.c && ar rcs lib/libown.a own.o && rm own.o");
    const before = p.list();
    p.script(`pathPrepend("bin");
      configure(() => {
        checkDCompiler("dc");
        checkDImport("no.such", { fail: false });
        checkDImport("extra", { checkDImportPath: ["mods"] });
        checkCfg({ program: "own-config" });
        checkLib("m");
        checkLib("absent", { fail: false });
      });
      env((e) => e.Program("^/app", "main.d"));`);
    assertEquals(answers(await p.ok()), [
      "Checking for D compiler... dc",
      "Checking for D import 'no.such'... not found",
      "Checking for D import 'extra'... found",
      "Checking 'own-config'... found",
      "Checking for library 'm'... found",
      "Checking for library 'absent'... not found",
    ]);
    assertEquals(await p.exec("build/app"), "42\n");
    assertEquals(p.list().filter((file) => !file.startsWith("build/")), ["Rsconscript.ts", ...before]);
    assertEquals((await p.ok()).stdout, "");
  });
}

e2e("gdc and ldc2 can be configured side by side", { tools: ["gdc", "ldc2"] }, async (p) => {
  p.write({ "main.d": 'import core.stdc.stdio;\nvoid main() { version (LDC) puts("ldc"); else puts("gdc"); }\n' });
  p.script(`configure(() => { checkDCompiler("ldc2"); checkDCompiler({ use: "gnu" }); checkLib("m"); });
    env("a", (e) => e.Program("^/app", "main.d"));
    env({ name: "b", use: "gnu" }, (e) => e.Program("^/app", "main.d"));`);
  await p.ok();
  assertEquals([await p.exec("build/a/app"), await p.exec("build/b/app")], ["ldc\n", "gdc\n"]);
});

e2e("a C program still links when ldc2 is the configured D compiler", { tools: ["ldc2"] }, async (p) => {
  p.write({ "main.c": MAIN, "own-config": "#!/bin/sh\necho -pthread -L. -lm\n" });
  p.script(`configure(() => { checkDCompiler("ldc2"); checkCfg({ program: "./own-config" }); });
    env((e) => e.Program("^/app", "main.c"));`);
  await p.ok();
  assertEquals(await p.exec("build/app"), "hello\n");
});

e2e("checkCfg stores the flags of a package or of a program", { tools: ["pkg-config"] }, async (p) => {
  p.write({
    "pc/own.pc": "Name: own\nDescription: x\nVersion: 1\nCflags: -DOWN -I/opt/own\\ dir\nLibs: -L/opt/lib -lown\n",
    "x-config": '#!/bin/sh\necho "-DARG$1"\n',
  });
  p.script(`configure(() => {
      checkCfg({ package: "own", setDefine: "HAVE_OWN" });
      checkCfg({ package: "absent", setDefine: "HAVE_ABSENT" });
      checkCfg({ program: "./x-config", args: ["1"] });
      checkCfg({ program: "absent-config", fail: false });
    });
    ${show(["CPPDEFINES", "CPPPATH", "LIBPATH", "LIBS"])}`);
  assertEquals(printed(await p.ok({ env: { PKG_CONFIG_PATH: p.path("pc") } })).slice(2), [
    "Checking for package 'own'... found",
    "Checking for package 'absent'... not found",
    "Checking './x-config'... found",
    "Checking 'absent-config'... not found (program 'absent-config' not found)",
    "OWN,HAVE_OWN,ARG1,/opt/own dir,/opt/lib,own",
  ]);
});

e2e("a custom check runs commands and stores variables", async (p) => {
  p.script(`configure(() => {
      const ok = customCheck("Checking the answer", (op) => {
        const { stdout } = op.test(op.expandList(["\${CC}", "-E", "-P", "-D\${X}", "-"], { X: "A=42" }), { stdin: "A" });
        const failed = op.test(["sh", "-c", "echo oops >&2; exit 2"]);
        const codes = [op.test(["no-such"]).code, op.test(["no-such"], { stdin: "" }).code];
        op.storeAppend({ CFLAGS: ["-lost"] });
        op.storeMerge({ CFLAGS: "-O1", ANSWER: stdout.trim() });
        op.storeAppend({ CFLAGS: ["-g"] });
        op.storeParse("-DPARSED -lm");
        op.storeAppend({ LIBS: ["other"] }, { use: "other" });
        op.complete(true, { successMessage: [failed.code, failed.stderr.trim(), codes].join(), setDefine: "SET" });
      });
      const not = customCheck("Checking more", (op) => op.complete(false, { fail: false, failMessage: "no" }));
      console.log(String([ok, not]));
    });
    ${show(["ANSWER", "CFLAGS", "CPPDEFINES", "LIBS"])}`);
  const stored = "42,-O1,-g,PARSED,SET,m";
  const lines = ["Checking the answer... 2,oops,127,127", "Checking more... no", "true,false", stored];
  assertEquals(printed(await p.ok()).slice(2), lines);
  assert(p.read("build/_configure/config.log").includes("oops"));
  assertEquals(printed(await p.ok()), [stored]);
});

e2e("checks work in a build directory whose name looks like an option or a variable", async (p) => {
  p.script(`configure(() => checkLib("m"));`);
  assertEquals(answers(await p.ok("--build=-o ${CC}")), ["Checking for library 'm'... found"]);
});
