import { assertRefused, printed } from "../script/support.ts";
import { assertEquals, assertMatch, assertStringIncludes, e2e, type Project } from "../support/mod.ts";

/** Runs each check, and compares its result with the right one, for real and then in a replay with no compiler. */
async function assertAnswers(p: Project, before: string, cases: [call: string, answer: unknown][]): Promise<void> {
  p.script(`const answers = []; configure(() => { ${before}; answers.push(${cases.map(([call]) => call)}); });
    env(() => console.log(JSON.stringify(answers.map(String))));`);
  for (const result of [await p.ok(), await p.ok("-n")]) {
    const answers = JSON.parse(printed(result).at(-1)!);
    assertEquals(cases.map(([call], i) => [call, answers[i]]), cases.map(([call, answer]) => [call, String(answer)]));
    assertEquals(result.stderr, "");
  }
}

const OWN_HEADER = `
  int declared_only(void);
  extern int missing_variable;
  enum { COLOUR_RED };
  #define A_MACRO 1
  struct record { unsigned bit : 1; char name[1234]; struct { int inner; } nested; };
  struct opaque;`;
const OWN = `{ headers: "own.h", uses: { CPPPATH: "include" } }`;

for (const cc of ["gcc", "clang", "arm-none-eabi-gcc"]) {
  e2e(`${cc} gives the right answers about symbols, members, sizes and flags`, { tools: [cc] }, async (p) => {
    p.write({ "include/own.h": OWN_HEADER });
    const strict = `defaultVars.CCFLAGS.push("-O2", "-Wall", "-Wextra", "-pedantic", "-Werror")`;
    await assertAnswers(p, `${strict}; checkCCompiler("${cc}")`, [
      [`checkSymbol("strlen", { headers: "string.h" })`, true],
      [`checkSymbol("strlen")`, false],
      [`checkSymbol("printf", { headers: "stdio.h" })`, true],
      [`checkSymbol("cbrt", { headers: "math.h" })`, false],
      [`checkSymbol("cbrt", { headers: "math.h", uses: [{ LIBS: "m" }] })`, true],
      [`checkSymbol("declared_only", ${OWN})`, false],
      [`checkSymbol("missing_variable", ${OWN})`, false],
      [`checkSymbol("A_MACRO", ${OWN})`, true],
      [`checkSymbol("COLOUR_RED", ${OWN})`, true],
      [`checkMember("struct record", "bit", ${OWN})`, true],
      [`checkMember("struct record", "nested.inner", ${OWN})`, true],
      [`checkMember("struct record", "absent", ${OWN})`, false],
      [`checkSizeof("void *", { uses: { CCFLAGS: "-flto" } })`, cc.startsWith("arm") ? 4 : 8],
      [`checkSizeof("uint16_t[50000]")`, 100000],
      [`checkSizeof("struct opaque", ${OWN})`, undefined],
      [`checkCompiles("a call", "int main(void) { return abs(0); }", { uses: { CCFLAGS: "-Wno-error" } })`, false],
      [`checkCompiles("a root", "int main(void) { return cbrt(8) > 1; }", { headers: "math.h" })`, true],
      [`checkCompiles("a root", "int main(void) { return cbrt(8) > 1; }", { headers: "math.h", link: true })`, false],
      [`checkFlag(["-Wshadow", "-Wno-unused"])`, true],
      [`checkFlag("-fno-such-flag")`, false],
      [`checkFlag("-Wno-such-warning")`, false],
      [`checkFlag("-Wl,--gc-sections")`, true],
      [`checkFlag("-Wl,-z,no-such-keyword")`, false],
      [`checkFlag("-mthumb")`, cc.startsWith("arm")],
    ]);
  });
}

e2e("checks in C++, flags for the other language, and the C library's stubs", async (p) => {
  const cxx = (header) => `{ language: "c++", headers: "${header}" }`;
  await assertAnswers(p, "", [
    [`checkSymbol("abs", ${cxx("stdlib.h")})`, true],
    [`checkSymbol("std::size_t", ${cxx("cstddef")})`, false],
    [`checkMember("std::exception", "what", ${cxx("exception")})`, true],
    [`checkMember("std::exception", "why", ${cxx("exception")})`, false],
    [`checkSizeof("bool", { language: "c++" })`, 1],
    [`checkFlag("-fno-rtti")`, false],
    [`checkFlag("-fno-rtti", { language: "c++" })`, true],
    [`checkFlag("-Wtraditional")`, true],
    [`checkSymbol("revoke", { headers: "unistd.h" })`, false],
  ]);
});

e2e("a code check prints its answer, is replayed, and ends the run only if told to", async (p) => {
  p.write({ cc: '#!/bin/sh\necho >> calls\nexec gcc "$@"\n' });
  const script = (last) =>
    p.script(`configure(() => { checkCCompiler("./cc"); checkSizeof("short"); checkFlag("-fnone");
      checkSymbol("EOF", { headers: "stdio.h", setDefine: "HAVE_EOF" }); ${last} });
      env((e) => console.log(e.expand("\${CPPDEFINES}")));`);
  script("");
  assertEquals(printed(await p.ok()).slice(3), [
    "Checking the size of 'short'... 2",
    "Checking for flag '-fnone'... no",
    "Checking for symbol 'EOF'... found",
    "HAVE_EOF",
  ]);
  p.remove("calls");
  assertEquals([(await p.ok()).stdout, p.exists("calls")], ["HAVE_EOF\n", false]);
  script(`checkMember("struct none", "x", { fail: true });`);
  assertMatch((await p.fails()).stderr, /Rsconscript\.ts:2: Configuration failed/);
});

e2e("where nothing links, one warning says so", async (p) => {
  p.script(`defaultVars.LIBS.push("no-such-lib");
    configure(() => console.log(["puts", "getc"].map((name) => checkSymbol(name, { headers: "stdio.h" })).join()));`);
  const { stdout, stderr } = await p.ok();
  assertStringIncludes(stdout, "false,false");
  assertEquals(stderr.match(/not even an empty program links/g)?.length, 1);
});

e2e("the code checks refuse wrong arguments", (p) =>
  assertRefused(p, [
    [`checkSymbol("mmap");`, /only inside a configure action/],
    [`configure(() => checkSymbol("mmap()"));`, /a name such as mmap/],
    [`configure(() => checkSizeof("int", { header: "a.h" }));`, /Did you mean 'headers'/],
    [`configure(() => checkFlag("-g", { language: "d" }));`, /"c" or "c\+\+"/],
    [`configure(() => checkCompiles("x", "int x;", { uses: "zlib" }));`, /variables, packages or a list/],
  ]));

e2e("flags from the process environment hold until they are given anew, or configure is asked for", async (p) => {
  p.script(`configure(() => useEnvironmentFlags());
    env((e) => console.log(e.expandList(["\${CPPFLAGS}", "\${CFLAGS}", "\${LDFLAGS}"]).join("|")));`);
  const flags = async (env, ...args) => printed(await p.ok(...args, { env })).at(-1);
  assertEquals(await flags({ CPPFLAGS: `-DA="b c"`, LDFLAGS: "-Wl,-rpath,${ORIGIN}" }), "-DA=b c|-Wl,-rpath,${ORIGIN}");
  assertEquals((await p.ok()).stdout, "-DA=b c|-Wl,-rpath,${ORIGIN}\n");
  assertEquals(await flags({ CFLAGS: "-O1 -g", LDFLAGS: "" }), "-DA=b c|-O1|-g");
  assertEquals(await flags({ CFLAGS: "-O3" }, "configure"), "-O3");
  assertEquals((await p.ok()).stdout, "-O3\n");
});

e2e("a use name that no check has draws one warning, and that of a failed check none", async (p) => {
  p.script(`configure(() => checkProgram("no-such-program", { use: "graphics", fail: false }));
    env({ use: "graphics" }); env({ use: "grafics" }); env({ use: "grafics" });`);
  assertEquals((await p.ok("clean")).stderr, "");
  assertMatch((await p.ok()).stderr, /^.*use: "grafics", but no check .* Did you mean 'graphics'\?\n$/);
});
