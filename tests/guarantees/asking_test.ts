// Inputs that only the tools themselves can tell of.
import { appScript, archive, assert, assertBuilds, assertEquals, assertIdle, CALLS_F, e2e } from "./support.ts";
import { findTool, link, printing, type Project, testEnvironment, value } from "./support.ts";

/** The program prints 1, and after each change the next number. Then there is nothing to do. */
async function assertFollows(p: Project, ...changes: (() => unknown)[]): Promise<void> {
  await assertBuilds(p, 1);
  for (const [i, change] of changes.entries()) {
    await change();
    await assertBuilds(p, i + 2);
  }
  await assertIdle(p);
}

const onPath = (p: Project, folder: string) => p.env.PATH = `${p.path(folder)}:${testEnvironment().PATH}`;

for (const linker of ["bfd", "lld"]) {
  e2e(
    `${linker} tells of a script that another includes from a folder of its own`,
    { tools: [`ld.${linker}`] },
    async (p) => {
      const rom = (path: string, n: number) => () => p.write({ [path]: `rom = ${n};\n` });
      p.write({
        "src/main.c": printing("extern char rom;\n#define VALUE (int)(long)&rom"),
        "top #1.x": 'SEARCH_DIR("my ld") INCLUDE mem.x\n',
      });
      rom("my ld/mem.x", 1)();
      appScript(p, `e.mergeFlags("-fno-pic -no-pie -fuse-ld=${linker} -Learly"); e.vars.LDFLAGS.push("top #1.x")`);
      await assertFollows(p, rom("my ld/mem.x", 2), rom("early/mem.x", 3));
    },
  );
}

e2e("a linker tells a Command that links what it read", async (p) => {
  p.write({ "main.c": CALLS_F, "libs/libw.a": "INPUT(libreal.a)\n" });
  await archive(p, "libs/libreal.a", 1);
  p.script(
    `env((e) => e.Command("^/app", "main.c", { CMD: ["gcc", "-o", "\${_TARGET}", "\${_SOURCES}", "libs/libw.a"] }));`,
  );
  await assertFollows(p, () => archive(p, "libs/libreal.a", 2));
});

e2e("a link that cannot be given a list follows what the driver would hand the linker", async (p) => {
  p.write({ "src/main.c": CALLS_F, specs: "*lib:\n+ -Learly -Llate -lf\n" });
  await archive(p, "late/libf.a", 1);
  appScript(p, `e.vars.LDCMD = "gcc -specs=specs -o \${_TARGET} \${_SOURCES} && true"`);
  await assertFollows(p, () => archive(p, "late/libf.a", 2), () => archive(p, "early/libf.a", 3));
});

e2e("the interpreter of a program that is a script is an input", async (p) => {
  p.write({ tool: "#!/usr/bin/env lang\n" });
  onPath(p, "../bin");
  p.script(`env((e) => e.Command("^/out", [], { CMD: ["./tool"], CMD_STDOUT: "\${_TARGET}" }));`);
  for (const n of [1, 2]) {
    p.write({ "../bin/lang": `#!/bin/sh\necho ${n}\n` });
    await p.ok();
    assertEquals(p.read("build/out"), `${n}\n`);
  }
});

e2e("the options that ask for lists are in no command that is shown, and leave no file", async (p) => {
  p.write({ "src/main.c": printing(value(1)) });
  appScript(p);
  const { stdout } = await p.ok("-v");
  assert(!/--MD|dependency-file/.test(stdout + p.read("build/compile_commands.json")));
  assertEquals(p.list().filter((path) => path.endsWith(".tmp")), []);
});

const EMBEDS = printing(
  '#include "embed.h"\nEMBED(blob, "outer" ".inc");\nextern const char blob[];\n#define VALUE (blob[0] - 48)',
);
const EMBED_FILES = {
  "src/embed.h": '#define EMBED(n, f) __asm__(".data\\n" #n ": .INCLUDE \\"" f "\\"\\n.text")\n',
  "inc/outer.inc": '.incbin "digit"\n',
  "inc/digit": "1",
};

for (const compiler of ["gcc", "clang"]) {
  e2e(`${compiler}: what a macro has the assembler bring in is followed`, { tools: [compiler] }, async (p) => {
    p.write({ "src/main.c": EMBEDS, ...EMBED_FILES });
    appScript(p, `e.vars.CC = "${compiler}"; e.vars.CPPPATH.push("inc")`);
    await assertFollows(p, () => p.write({ "inc/digit": "2" }), () => p.write({ digit: "3" }));
  });
}

e2e(
  "a cache answers neither for the assembler's files nor for a header that was only asked for",
  { tools: ["ccache"] },
  async (p) => {
    p.env.CCACHE_DIR = p.path("../cache");
    const main = EMBEDS
      .replace(
        /#define VALUE .*/,
        '#if __has_include("gone.h")\n#define VALUE (blob[0] - 48)\n#else\n#define VALUE 4\n#endif',
      );
    p.write({
      "src/main.c": main,
      "src/other.c": "int other;\n",
      "src/gone.h": "",
      ...EMBED_FILES,
      "inc/outer.inc": ".byte 49\n",
    });
    appScript(p, `e.vars.LAUNCHER = "ccache"; e.vars.CPPPATH.push("inc")`);
    await assertFollows(
      p,
      () => p.write({ "inc/outer.inc": ".byte 50\n" }),
      async () => {
        p.write({ "inc/outer.inc": ".byte 51\n" });
        await p.ok("clean");
      },
      () => p.remove("src/gone.h"),
    );
    assert(
      /^(direct|preprocessed)_cache_hit\t[1-9]/m.test(await p.exec("ccache", "--print-stats")),
      "other.c is a hit",
    );
  },
);

e2e("a compiler under any name has its assembler and its linker as inputs, wherever it finds them", async (p) => {
  const wrapper = (name: string, symbol: string, n: number) =>
    `#!/bin/sh\nexec ${findTool(name)} --defsym ${symbol}=${n} "$@"\n`;
  p.write({
    "src/main.c": printing(
      'extern char byLd;\n__asm__(".data\\nn: .int byAs\\n.text");\nextern int n;\n#define VALUE n + (int)(long)&byLd',
    ),
    "../a/as": wrapper("as", "byAs", 1),
    "../b/as": wrapper("as", "byAs", 2),
    "tools/ld": wrapper("ld", "byLd", 0),
  });
  link(p, "../gcc13", findTool("gcc")!);
  onPath(p, "../a");
  appScript(p, `e.vars.CC = "../gcc13"; e.mergeFlags("-fno-pic -no-pie -Btools/")`);
  await assertFollows(
    p,
    () => onPath(p, "../b"),
    () => p.write({ "tools/ld": wrapper("ld", "byLd", 1) }),
    () => p.write({ "tools/as": wrapper("as", "byAs", 3) }),
  );
});

e2e("the compiler behind a wrapper script or a prefix is an input", async (p) => {
  const inner = (n: number) => () => p.write({ "../bin/inner": `#!/bin/sh\nexec gcc -DVALUE=${n} "$@"\n` });
  p.write({ "src/main.c": printing(""), outer: '#!/bin/sh\nexec inner "$@"\n' });
  inner(1)();
  onPath(p, "../bin");
  appScript(p, `e.vars.CC = ["nice", "./outer"]`);
  await assertFollows(p, inner(2));
});

e2e("ldc2 is known under another name", { tools: ["ldc2"] }, async (p) => {
  p.write({
    "main.d": 'extern (C) int printf(const char *, ...);\nextern (C) int main() { printf("1"); return 0; }\n',
  });
  link(p, "../dcomp", findTool("ldc2")!);
  p.script(`env((e) => { e.vars.DC = "../dcomp"; e.Program("^/app", "main.d"); });`);
  await assertFollows(p);
});

e2e("a build with nothing to do asks no tool, even after the folders that it watches have changed", {
  tools: ["strace"],
}, async (p) => {
  p.write({ "src/main.c": printing(`#include <stddef.h>\n${value(1)}`), "libs/keep": "", "inc/keep": "" });
  link(p, "../gcc13", findTool("gcc")!);
  appScript(p, `e.vars.CC = "../gcc13"; e.vars.CPPPATH.push("inc"); e.vars.LIBPATH.push("libs")`);
  await p.ok();
  p.write({ "libs/other": "", "inc/other": "" });
  assertEquals(await p.exec("strace", "-f", "-qq", "-o", "../trace", "-e", "trace=execve", ...p.command), "");
  assertEquals(p.read("../trace").match(/execve\(/g)!.length, 1);
});

e2e("another spelling of the compiler rebuilds nothing, but another link to an interpreter does", async (p) => {
  p.write({ "src/main.c": printing(value(1)), "a/tool": '#!/bin/sh\necho "$0"\n' });
  link(p, "b/tool", "../a/tool");
  link(p, "../bin", findTool("gcc")!.replace(/\/gcc$/, ""));
  link(p, "../links/gcc", findTool("gcc")!);
  appScript(p, `e.vars.CC = Deno.env.get("MY_CC") ?? "gcc"; e.Command("^/where", [], { CMD: "tool > \${_TARGET}" })`);
  onPath(p, "a");
  await p.ok();
  for (const folder of ["../bin", "../links"]) {
    await assertIdle(p, { env: { PATH: `${p.path(folder)}:${p.env.PATH}` } });
  }
  await assertIdle(p, { env: { MY_CC: findTool("gcc") } });
  onPath(p, "b");
  assertEquals((await p.ok()).lines, ["Command build/where"]);
});

for (const use of ["-fprofile-use", "-fprofile-use=prof"]) {
  e2e(`the profile of ${use} is an input, also when it first comes`, async (p) => {
    p.write({ "src/main.c": "int main(int n, char **v) { return n > 5; }\n" });
    appScript(p, `e.vars.CCFLAGS.push("-w", Deno.env.get("FLAG")); e.vars.LDFLAGS.push(Deno.env.get("FLAG"))`);
    await p.ok({ env: { FLAG: use.replace("use", "generate") } });
    await p.exec("cp", "build/app", "../train");
    p.env.FLAG = use;
    await p.ok();
    for (const change of ["has appeared", "changed"]) {
      await p.exec("../train");
      assert((await p.ok("--explain")).stdout.includes(`.gcda ${change}`), change);
    }
    await assertIdle(p);
  });
}

e2e("a script after options or env is an input, from the command's own folder", async (p) => {
  p.script(`env((e) => {
    e.Command("^/a", [], { CMD: "sh -e g.sh > \${_TARGET}" });
    e.Command("^/b", [], { CMD: ["env", "X=1", "sh", "-u", "g.sh"], CMD_STDOUT: "\${_TARGET}" });
    e.Command("^/c", [], { CMD: ["sh", "-e", "h.sh"], CMD_STDOUT: "\${_TARGET}", CMD_CWD: "sub" });
  });`);
  for (const n of [1, 2]) {
    p.write({ "g.sh": `echo ${n}`, "sub/h.sh": `echo ${n}` });
    await p.ok();
    assertEquals(["a", "b", "c"].map((name) => p.read(`build/${name}`)), Array(3).fill(`${n}\n`));
  }
});

e2e("a step that runs a program depends on the shared libraries behind it, and a copy does not", async (p) => {
  p.write({ "main.c": CALLS_F, "f.c": "int g(void);\nint f(void) { return g(); }\n" });
  p.script(`env((e) => {
    const f = e.SharedLibrary("^/f", "f.c", { LIBS: ["g"], LIBPATH: ["^/"], LDFLAGS: ["-Wl,-rpath,build"] });
    e.SharedLibrary("^/g", "g.c");
    const app = e.Program("^/app", ["main.c", f]), copy = e.Copy("^/copy", app);
    e.Command("^/source", app, { CMD: ["\${_SOURCES}"], CMD_STDOUT: "\${_TARGET}" });
    e.Command("^/named", [], { CMD: "nice build/app > \${_TARGET}" });
    e.Command("^/copied", copy, { CMD: ["\${_SOURCES}"], CMD_STDOUT: "\${_TARGET}" });
    const run = (step) => step.exec(["build/app"], { stdout: step.target });
    e.buildAfter(e.addBuilder({ name: "Run", key: () => 1, run })("^/function"), app);
  });`);
  for (const n of [1, 2]) {
    p.write({ "g.c": `int g(void) { return ${n}; }\n` });
    const { lines } = await p.ok();
    assertEquals(
      ["source", "named", "copied", "function"].map((name) => p.read(`build/${name}`)),
      Array(4).fill(`${n}`),
    );
    assertEquals(lines.some((line) => line.startsWith("Copy")), n === 1);
  }
  await assertIdle(p);
});

e2e("among many folders of LIBPATH the first that has a library wins, be it there or yet to be made", async (p) => {
  p.write({ "src/main.c": CALLS_F, "made.c": "int f(void) { return 3; }\n" });
  await archive(p, "l30/libf.a", 1);
  const setup = `e.vars.LIBS.push("f"); for (let i = 0; i < 40; i++) e.vars.LIBPATH.push("l" + i)`;
  appScript(p, setup);
  await assertFollows(p, () => archive(p, "l20/libf.a", 2), () => {
    link(p, "l10", "build/libs");
    p.script(`env((e) => { ${setup}; e.Program("^/app", "src/main.c"); e.Library("^/libs/libf.a", "made.c"); });`);
  });
});

e2e("libraries in a folder each cost a build with nothing to do a few looks each", { tools: ["strace"] }, async (p) => {
  const count = 60;
  p.write({ "src/main.c": printing(value(1)) });
  for (let i = 0; i < count; i++) p.write({ [`l${i}/libl${i}.a`]: "!<arch>\n" });
  appScript(p, `for (let i = 0; i < ${count}; i++) { e.vars.LIBPATH.push("l" + i); e.vars.LIBS.push("l" + i); }`);
  await p.ok();
  assertEquals(await p.exec("strace", "-f", "-qq", "-o", "../trace", "-e", "trace=%file", ...p.command), "");
  const looks = p.read("../trace").match(/["/]l\d+["/]/g)!.length;
  assert(looks >= count && looks <= count * 12, `${looks} looks`);
});
