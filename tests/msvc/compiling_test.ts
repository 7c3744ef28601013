import { msvcResponseFileText, splitArguments } from "../../lib/toolchains/msvc/arguments.ts";
import {
  assert,
  assertEquals,
  assertMatch,
  assertStringIncludes,
  e2e,
  findTool,
  type Project,
  seededRandom,
} from "../support/mod.ts";
import { CLANG_CL, msvcScript, settledLines, TOOLS } from "./support.ts";

const COMPILE = ["Compiling src/main.c"];
const reasonOf = async (p: Project): Promise<string> =>
  /because (.*)/.exec((await p.ok("--explain")).stdout)?.[1] ?? "";

e2e("clang-cl: headers are inputs, and their notes stay out of the output", { tools: TOOLS }, async (p) => {
  p.write({
    "src/main.c": '#include "a #$.h"\n#include <stddef.h>\n#warning mind this\nint main(void) { return N; }\n',
    "in c/a #$.h": '#include "b.h"\n',
    "in c/b.h": "#define N 1\n",
  });
  msvcScript(
    p,
    `e.vars.CPPPATH = ["in c"]; e.Program("^/app", "src/main.c", exe); e.Preprocess("^/main.i", "src/main.c");`,
  );
  const first = await p.ok(), printed = first.stdout + first.stderr;
  assert(p.exists("build/o/src/main.c.obj") && p.exists("build/app.exe"));
  assertStringIncludes(printed, "mind this");
  assert(!printed.includes("including file"), printed);
  assertEquals((await p.ok()).lines, []);

  p.write({ "in c/b.h": "#define N 1 // The object stays the same.\n" });
  assertEquals((await settledLines(p)).sort(), [...COMPILE, "Preprocessing src/main.c => build/main.i"]);
  p.write({ "in c/b.h": "#define N 72\n" });
  assert((await p.ok()).lines.includes("Linking build/app.exe"));
  assertStringIncludes(p.read("build/main.i"), "return 72;");

  p.write({ "in c/b.h": "#error broken\n" });
  const failed = await p.fails();
  assertStringIncludes(failed.stdout + failed.stderr, "broken");
  assert(!(failed.stdout + failed.stderr).includes("including file"));
});

e2e("clang-cl: a header that hides another rebuilds, wherever MSVC's rules seek", { tools: TOOLS }, async (p) => {
  p.write({
    "src/main.c": "#include <outer.h>\n#include <sdk.h>\n#include <stdbool.h>\nint n = N + SDK;\n",
    "second/outer.h": '#include "inner.h"\n',
    "third/inner.h": "#define N 1\n",
    "../sdk/sdk.h": "#define SDK 1\n",
    "../other/sdk.h": "#define SDK 2\n",
  });
  p.env.INCLUDE = `${p.outside}/early;${p.outside}/sdk`;
  msvcScript(p, `e.Object("^/main.obj", "src/main.c", { CPPPATH: ["first", "second", "third"] });`);
  assertEquals(await settledLines(p), COMPILE);
  p.write({ "first/unrelated.h": "", "src/unrelated.h": "" });
  assertEquals((await p.ok()).lines, []);
  const hiding = {
    "first/inner.h": "#define N 2\n",
    // gcc would not look beside the file that included outer.h.
    "src/inner.h": "#define N 3\n",
    "../early/sdk.h": "#define SDK 3\n",
    "third/stdbool.h": "",
  };
  for (const [path, text] of Object.entries(hiding)) {
    p.write({ [path]: text });
    assertStringIncludes(await reasonOf(p), `${path.replace("..", p.outside)} now hides`);
  }
  p.write({ "../early/sdk.h": "#define SDK 4\n" });
  assertEquals(await reasonOf(p), `${p.outside}/early/sdk.h changed`);
  for (const [name, value] of [["INCLUDE", `${p.outside}/other`], ["CL", "/DMORE"], ["_CL_", "/O2"]]) {
    p.env[name] = value;
    assertStringIncludes(await reasonOf(p), name);
  }
  p.env.LIB = "elsewhere";
  assertEquals((await p.ok()).lines, []);
});

e2e("INCLUDE and LIB mean nothing to a build with gcc", async (p) => {
  p.write({ "main.c": "int main(void) { return 0; }\n" });
  p.script(`env((e) => e.Program("^/app", "main.c"));`);
  await p.ok();
  assertEquals((await p.ok({ env: { INCLUDE: "a", LIB: "b", CL: "/O2" } })).lines, []);
});

e2e(
  "clang-cl: setting only CC is enough, for C++, assembly and a generated header too",
  { tools: TOOLS },
  async (p) => {
    p.write({
      "main.cc": '#include "made.h"\nextern "C" int fromAsm; extern "C" int main() { return MADE + fromAsm; }\n',
      "data.S": '#include "value.h"\n.data\n.globl fromAsm\nfromAsm: .long VALUE\n',
      "value.h": "#define VALUE 1\n",
      "made.in": "#define MADE 1\n",
    });
    p.script(`env((e) => {
    Object.assign(e.vars, { CC: "${CLANG_CL}", CPPPATH: ["^/gen"], LDFLAGS: ["/nodefaultlib", "/entry:main"] });
    e.Program("^/app", ["main.cc", "data.S"], { direct: true });
    e.Copy("^/gen/made.h", "made.in");
  });`);
    assertEquals((await settledLines(p)).at(-1), "Linking build/app.exe");
    p.write({ "value.h": "#define VALUE 2\n" });
    assertEquals((await p.ok()).lines, ["Assembling data.S", "Linking build/app.exe"]);
    p.write({ "made.in": "#define MADE 2\n" });
    assertEquals((await p.ok()).lines.slice(1), ["Compiling main.cc", "Linking build/app.exe"]);
  },
);

/** Prints as cl does: the source's name, and notes with absolute paths, in the language and the code page of the user. */
const standIn = (): string =>
  `#!/usr/bin/env python3
import os, subprocess, sys
args = sys.argv[1:]
if "/nologo" not in args: sys.exit("Microsoft (R) C/C++ Optimizing Compiler")
done = subprocess.run(["${findTool(CLANG_CL)}", *args], stdout=subprocess.PIPE)
lines = [os.path.basename(args[-1])]
for line in done.stdout.decode().splitlines():
    rest = line.removeprefix("Note: including file: ")
    lines.append(os.environ["NOTE"] + rest[:-len(rest.lstrip())] + os.path.abspath(rest.lstrip()))
lines.append("main.c(1): warning C4101: " + os.path.abspath("src/main.c"))
if "/Zi" in args: open(next(a for a in args if a.startswith("/Fd"))[3:], "w").write("symbols")
sys.stdout.buffer.write("".join(line + "\\r\\n" for line in lines).encode(os.environ["PAGE"], "replace"))
sys.exit(done.returncode)
`;

e2e("cl: notes are known in any language and code page", { tools: [...TOOLS, "python3"] }, async (p) => {
  p.write({
    "vs/cl": standIn(),
    // The second byte of 表 is a backslash in Shift JIS.
    "src/main.c": '#include "größe/表.h"\nint n = N;\n',
    "src/größe/表.h": '#include "../plain.h"\n',
  });
  msvcScript(p, `e.Object("^/main.obj", "src/main.c", { CCFLAGS: ["/Zi"] });`, { cc: p.path("vs/cl") });
  const languages = [
    ["Hinweis: Einlesen der Datei: ", "cp850"],
    ["Remarque\u00a0: inclusion du fichier\u00a0:  ", "cp850"],
    ["Nota: file incluso ", "utf-8"],
    ["メモ: インクルード ファイル:  ", "cp932"],
  ];
  for (const [i, [NOTE, PAGE]] of languages.entries()) {
    Object.assign(p.env, { NOTE, PAGE });
    p.write({ "src/plain.h": `#define N ${i}\n` });
    const { stdout } = await p.ok();
    assertMatch(stdout, /^\[1\/1\] Compiling src\/main.c\nmain.c\(1\): warning C4101: .*\r\n$/);
    assertEquals((await p.ok()).lines, [], NOTE);
    p.write({ "src/größe/表.h": `#include "../plain.h" // ${i}\n` });
    assertEquals((await p.ok()).lines, COMPILE, NOTE);
  }
  assertEquals(p.read("build/main.obj.pdb"), "symbols");
  await p.ok("clean");
  assert(!p.exists("build/main.obj.pdb"));
});

e2e(
  "cl: link and lib are those beside it, whatever comes first on PATH",
  { tools: [...TOOLS, "python3"] },
  async (p) => {
    p.write({
      "vs/cl": standIn(),
      "main.c": "int f(void); int main(void) { return f(); }\n",
      "f.c": "int f(void) { return 1; }\n",
    });
    Deno.symlinkSync(findTool("lld-link")!, p.path("vs/link"));
    Deno.symlinkSync(findTool("llvm-lib")!, p.path("vs/lib"));
    Object.assign(p.env, {
      NOTE: "Note: including file: ",
      PAGE: "ascii",
      PATH: `${Deno.env.get("PATH")}:${p.path("vs")}`,
    });
    msvcScript(p, `e.Program("^/app", "main.c", exe).uses(e.Library("^/core", "f.c"));`, { cc: "cl" });
    const { stdout } = await p.ok("-v");
    assertStringIncludes(stdout, "] lib /nologo /out:build/core.lib build/o/f.c.obj");
    assertStringIncludes(stdout, "/vs/link /nologo /out:build/app.exe");
    msvcScript(p, "", { cc: "cl", target: "aarch64-pc-windows-msvc" });
    assertStringIncludes((await p.fails()).stderr, "cl takes no target");
  },
);

e2e("MSVC style: long commands go into response files in its own quoting", { tools: TOOLS }, async (p) => {
  p.write({
    "a b/größe.c": "char text[] = TEXT;\nint f(void) { return 1; }\n",
    "main.c": "int f(void); int main(void) { return f(); }\n",
  });
  msvcScript(
    p,
    `
    const many = (word: string) => Array.from({ length: 1300 }, (_, i) => word + "x".repeat(100) + i);
    e.vars.CPPDEFINES = [${JSON.stringify(String.raw`TEXT="C:\\a b\\\"é'"`)}, ...many("D")];
    const library = e.Library("^/l ib/größe.lib", "a b/größe.c", { ARFLAGS: many("/libpath:") });
    e.Program("^/app", "main.c", { ...exe, LIBPATH: many("c:\\\\a b\\\\").map((each) => each + "\\\\") }).uses(library);`,
  );
  assertEquals((await settledLines(p)).at(-1), "Linking build/app.exe");
  assertStringIncludes(p.read("build/l ib/größe.lib"), String.raw`C:\a b\"é'`);
});

Deno.test("MSVC style: any words come back from a response file, and those after /link share its line", () => {
  const random = seededRandom(17), pieces = ["\\", "\\", '"', " ", "\t", "a", "'", "#"];
  for (let round = 0; round < 500; round++) {
    const word = (): string => Array.from({ length: random.int(6) }, () => random.pick(pieces)).join("");
    const words = [word(), word(), word()];
    assertEquals(splitArguments(msvcResponseFileText(words)), words);
  }
  assertEquals(msvcResponseFileText(["a\\b.c", "/link", "x y", "z"]), 'a\\b.c\n/link "x y" z\n');
  assertEquals(splitArguments('"a""b" c\\\\"d e"'), ['a"b', "c\\d e"]);
});

e2e("clang-cl: checks ask in its spelling", { tools: TOOLS }, async (p) => {
  p.write({ "here.h": "struct s { int m; }; int declared(void);\n", "f.c": "int declared(void) { return 0; }\n" });
  await p.exec(CLANG_CL, "/c", "/Zl", "f.c");
  await p.exec("llvm-lib", "/out:mine.lib", "f.obj");
  p.script(`const options = { toolchain: toolchain({ cc: "${CLANG_CL}" }), fail: false };
    const here = { ...options, headers: "here.h", uses: { CPPPATH: ["."] } };
    configure(() => console.log(JSON.stringify([
      checkCHeader("stddef.h", options), checkCHeader("unistd.h", options),
      checkSizeof("long", options), checkSizeof("void *", options), checkMember("struct s", "m", here),
      checkSymbol("declared", here), checkSymbol("declared", { ...here, uses: { CPPPATH: ["."], LIBS: ["mine"] } }),
      checkLib("mine", options), checkLib("absent", options),
      checkCompiles("undeclared", "int f(void) { return g(); }", options),
      ...["/W4", "/Wnonsense", "/nonsense", "-fnonsense", "/opt:ref", "/opt:nonsense"].map((flag) => checkFlag(flag, options)),
    ])));`);
  const { stdout } = await p.ok("configure");
  assertEquals(
    JSON.parse(/^\[.*\]$/m.exec(stdout)![0]),
    [true, false, 4, 8, true, false, true, true, false, false, true, false, false, false, true, false],
  );
});

e2e("clang-cl: a Command is tracked too, in its own folder", {
  tools: TOOLS,
}, async (p) => {
  p.write({ "sub/main.c": '#include "a.h"\nint n = N;\n', "sub/a.h": "#define N 1\n" });
  msvcScript(
    p,
    `const compile = "${CLANG_CL} /c /showIncludes /Fo\${_TARGET} \${_SOURCES}";
    e.Command("^/line.obj", "sub/main.c", { CMD: compile + " && echo done" });
    e.Command("^/words.obj", "sub/main.c", { CMD: compile.split(" "), CMD_CWD: "sub" });`,
  );
  const { stdout } = await p.ok();
  assert(stdout.includes("done") && !stdout.includes("including file"), stdout);
  p.write({ "sub/a.h": "#define N 2\n" });
  assertEquals((await settledLines(p)).sort(), ["Command build/line.obj", "Command build/words.obj"]);
});

e2e("clang-cl: a compile that ccache answers still has its headers", { tools: [...TOOLS, "ccache"] }, async (p) => {
  p.write({ "src/main.c": '#include "a.h"\nint n = N;\n', "src/a.h": "#define N 1\n" });
  Object.assign(p.env, { CCACHE_DIR: p.path("../ccache"), RSCONS_LAUNCHER: "ccache" });
  msvcScript(p, `e.Object("^/main.obj", "src/main.c");`);
  await p.ok();
  p.remove("build");
  assertEquals((await p.ok()).stdout, "[1/1] Compiling src/main.c\n");
  assertMatch(await p.exec("ccache", "--print-stats"), /^(direct|preprocessed)_cache_hit\t1$/m);
  p.write({ "src/a.h": "#define N 2\n" });
  assertEquals(await reasonOf(p), "src/a.h changed");
});

e2e("clang-cl: flags that start with a slash are sorted, and reach their steps", { tools: TOOLS }, async (p) => {
  p.write({ "main.c": '#include "n.h"\nint main(void) { return N + M; }\n', "inc/n.h": "#define N 1\n" });
  msvcScript(
    p,
    `e.mergeFlags("/O2 /I inc /DM=2 /entry:main");
    e.Program("^/app", "main.c");
    console.log(JSON.stringify(e.parseFlags("/DEBUG /LIBPATH:lib /std:c++17 /FI x.h /opt/z.lib -DA user32.lib")));`,
  );
  assertEquals(JSON.parse((await p.ok()).stdout.split("\n")[0]), {
    LDFLAGS: ["/DEBUG"],
    LIBPATH: ["lib"],
    CXXFLAGS: ["/std:c++17"],
    CCFLAGS: ["/FIx.h"],
    LIBS: ["/opt/z.lib", "user32.lib"],
    CPPDEFINES: ["A"],
  });
  assert(p.exists("build/app.exe"));
});
