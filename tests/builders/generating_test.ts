import { assert, assertEquals, assertMatch, assertStringIncludes, e2e } from "../support/mod.ts";
import { returning } from "./sources.ts";

const GRAMMAR = `%{\nint yylex(void); static void yyerror(const char *text) {}\n%}\n%token WORD\n%%\nall: WORD WORD;\n`;
const scanner = (header: string) =>
  `%option noyywrap\n%{\n#include "${header}"\n%}\n%%\n[a-z]+ return WORD;\n. ;\n%%\nint main(void) { return yyparse(); }\n`;

e2e("Lex and Yacc make a parser, whose header is a declared output", { tools: ["flex", "bison"] }, async (p) => {
  p.write({ "scan.l": scanner("parse.h"), "parse.y": GRAMMAR });
  p.script(`env((e) => e.Program("app", [e.Lex("scan.c", "scan.l"), e.Yacc("parse.c", "parse.y")]));`);
  const sources = p.list();
  await p.ok("-j1");
  const status = async (stdin: string) => (await p.start("./app", { stdin }).result).code;
  assertEquals([await status("two words"), await status("one")], [0, 1]);
  p.remove("parse.h");
  assertEquals([(await p.ok()).lines.length, p.exists("parse.h")], [1, true]);
  await p.ok("clean");
  assertEquals(p.list().filter((file) => !file.startsWith("build/")), sources);
});

e2e("CFile picks the tool by suffix, and the header follows YACC_FLAGS", { tools: ["flex", "bison"] }, async (p) => {
  p.write({ "scan.ll": scanner("parse.hpp"), "parse.yy": GRAMMAR });
  p.script(`env((e) => {
    e.Program("app", [e.CFile("^/scan.cpp", "scan.ll"), e.CFile("^/parse.cpp", "parse.yy")]);
    e.CFile("^/bare.c", "parse.yy", { YACC_FLAGS: [] });
    e.Lex("^/other.c", "scan.ll", { LEX_FLAGS: ["--header-file=build/other.h"] });
    e.Yacc("^/named.cc", "parse.yy", { YACC_FLAGS: ["--defines=build/tokens.h", "-d"] });
  });`);
  assertEquals((await p.ok()).stderr, "");
  assertEquals([await p.exec("./app", { stdin: "a b" }), (await p.ok()).stdout], ["", ""]);
  await p.ok("clean");
  assertEquals(p.list("build").filter((file) => /\.h(pp)?$/.test(file)), []);
});

e2e("Preprocess picks the compiler by suffix, and tracks headers", async (p) => {
  const text = `#include "v.h"\n#ifdef __cplusplus\ncxx V D\n#else\nc V D\n#endif\n`;
  p.write({ "a.c": text, "b.cc": text, "inc/v.h": "#define V 1\n" });
  p.script(`env((e) => {
    e.mergeFlags("-Iinc -DD=9");
    e.Preprocess("a.i", "a.c");
    e.Preprocess("b.ii", "b.cc");
  });`);
  assertMatch((await p.ok("-v", "-j1")).stdout, /gcc -E .*\n.*g\+\+ -E /);
  p.write({ "inc/v.h": "#define V 2\n" });
  await p.ok();
  assert(p.read("a.i").includes("\nc 2 9\n") && p.read("b.ii").includes("\ncxx 2 9\n"));
  assertEquals((await p.ok()).stdout, "");
});

e2e("Disassemble and Size write their tool's output to the target", { tools: ["objdump", "size"] }, async (p) => {
  p.write({ "a.c": returning("answer", 42) });
  p.script(`env((e) => {
    const object = e.Object("a.o", "a.c");
    e.Disassemble("a.txt", object);
    e.Size("a.size", object, { SIZEFLAGS: ["-A"] });
  });`);
  assertEquals((await p.ok()).stdout.split("\n").length, 4);
  assertStringIncludes(p.read("a.txt"), "<answer>:");
  assertEquals(p.read("a.size"), await p.exec("size", "-A", "a.o"));
  assertEquals((await p.ok()).stdout, "");
});
