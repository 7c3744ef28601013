import { appScript, assertBuilds, assertEquals, assertIdle, assertNotices, assertStringIncludes } from "./support.ts";
import { age, e2e, link, printing, value, withEachStat } from "./support.ts";

interface Case {
  /** What `src/main.c` begins with. */
  top: string;
  flags?: string[];
  before: Record<string, string>;
  after: Record<string, string>;
}
const asks = (what: string) => `#if ${what}\n${value(2)}#else\n${value(1)}#endif\n`;

const CASES: Record<string, Case> = {
  "a new header earlier on the search path": {
    top: "#include <v.h>",
    flags: ["-Ia", "-Ib"],
    before: { "a/other.h": "", "b/v.h": value(1) },
    after: { "a/v.h": value(2) },
  },
  "a new header in a search folder that did not exist": {
    top: "#include <deep/er/v.h>",
    flags: ["-I", "a", "-I", "b"],
    before: { "b/deep/er/v.h": value(1) },
    after: { "a/deep/er/v.h": value(2) },
  },
  "a new header in an existing subfolder of a search folder": {
    top: "#include <deep/v.h>",
    flags: ["-Ia", "-Ib"],
    before: { "a/deep/other.h": "", "b/deep/v.h": value(1) },
    after: { "a/deep/v.h": value(2) },
  },
  "a new header beside the source": {
    top: `#include "v.h"`,
    flags: ["-Ib"],
    before: { "b/v.h": value(1) },
    after: { "src/v.h": value(2) },
  },
  "a new header beside the header that includes it": {
    top: "#include <sub/outer.h>",
    flags: ["-Ia", "-Ib"],
    before: { "a/sub/outer.h": `#include "v.h"\n`, "b/v.h": value(1) },
    after: { "a/sub/v.h": value(2) },
  },
  "a new header that hides one of the system's": {
    top: `#include <iso646.h>\n#ifndef VALUE\n${value(1)}#endif`,
    flags: ["-Ia"],
    before: {},
    after: { "a/iso646.h": value(2) },
  },
  "a new header that hides one which a system header includes": {
    top: `#include <errno.h>\n#ifndef VALUE\n${value(1)}#endif`,
    flags: ["-Ia"],
    before: {},
    after: { "a/bits/errno.h": value(2) },
  },
  "a new header in an -iquote folder": {
    top: `#include "v.h"`,
    flags: ["-Ib", "-iquote", "a"],
    before: { "b/v.h": value(1) },
    after: { "a/v.h": value(2) },
  },
  "a new header in an -I folder that is named after an -isystem one": {
    top: "#include <v.h>",
    flags: ["-isystem", "b", "-Ia"],
    before: { "b/v.h": value(1) },
    after: { "a/v.h": value(2) },
  },
  "a new header when one search folder lies inside another": {
    top: "#include <sub/v.h>",
    flags: ["-Ia", "-Ib/sub", "-Ib"],
    before: { "b/sub/v.h": value(1) },
    after: { "a/sub/v.h": value(2) },
  },
  "a new header that an include with `..` finds first": {
    top: `#include "../v.h"`,
    flags: ["-Ib/sub"],
    before: { "b/sub/other.h": "", "b/v.h": value(1) },
    after: { "v.h": value(2) },
  },
  "a new header that #include_next finds first": {
    top: "#include <v.h>",
    flags: ["-Ia", "-Ib", "-Ic"],
    before: { "a/v.h": "#include_next <v.h>\n", "c/v.h": value(1) },
    after: { "b/v.h": value(2) },
  },
  "a new header that -include finds first": {
    top: "",
    flags: ["-Ib", "-include", "v.h"],
    before: { "b/v.h": value(1) },
    after: { "v.h": value(2) },
  },
  "a header that __has_include asked for in a source": {
    top: asks(`__has_include("opt.h")`),
    before: {},
    after: { "src/opt.h": "" },
  },
  "a header that __has_include asked for in a header": {
    top: `#include "v.h"`,
    flags: ["-Ia"],
    before: { "src/v.h": asks("__has_include ( <sub/opt.h> )") },
    after: { "a/sub/opt.h": "" },
  },
  "a header that __has_include asked for through a macro": {
    top: `#define WANTED "opt.h"\n${asks("__has_include(WANTED)")}`,
    before: {},
    after: { "src/opt.h": "" },
  },
  "an edit to a header included through a macro": {
    top: "#include HEADER",
    flags: [`-DHEADER="v.h"`],
    before: { "src/v.h": value(1) },
    after: { "src/v.h": value(2) },
  },
  "a new header that hides one included through a macro": {
    top: "#include HEADER",
    flags: [`-DHEADER="v.h"`, "-Ib"],
    before: { "b/v.h": value(1) },
    after: { "src/v.h": value(2) },
  },
  "an edit to an -isystem header": {
    top: "#include <v.h>",
    flags: ["-isystem", "../sys"],
    before: { "../sys/v.h": value(1) },
    after: { "../sys/v.h": value(2) },
  },
};

for (const [name, { top, flags = [], before, after }] of Object.entries(CASES)) {
  const declare = /earlier|subfolder|in a source/.test(name) ? withEachStat : e2e;
  declare(`${name} is noticed`, async (p) => {
    p.write({ "src/main.c": printing(top), ...before });
    appScript(p, `e.vars.CCFLAGS.push(...${JSON.stringify(flags)})`);
    await assertNotices(p, () => p.write(after));
  });
}

e2e("clang's builds notice a hiding header and an edited one", { tools: ["clang"] }, async (p) => {
  p.write({ "src/main.c": printing(`#include "v #$.h"`), "b/v #$.h": value(1) });
  appScript(p, `e.vars.CC = "clang"; e.vars.CPPPATH.push("a", "b")`);
  await assertNotices(p, () => p.write({ "a/v #$.h": value(2) }));
  p.write({ "a/v #$.h": value(3) });
  await assertBuilds(p, 3);
});

e2e("the loss of a header that __has_include found, and nothing included, is noticed", async (p) => {
  p.write({ "src/main.c": printing(asks(`!__has_include("opt.h")`)), "src/opt.h": "" });
  appScript(p);
  await assertNotices(p, () => p.remove("src/opt.h"));
});

e2e("a new header that nothing would find rebuilds nothing", async (p) => {
  p.write({ "src/main.c": printing("#include <v.h>"), "a/v.h": value(1) });
  appScript(p, `e.vars.CPPPATH.push("a", "b")`);
  await assertBuilds(p, 1);
  p.write({ "a/unused.h": "", "src/unused.h": "" });
  await assertIdle(p);
});

e2e("a deleted header gives way to the next, fails the build if it was the last, and may be renamed", async (p) => {
  p.write({ "src/main.c": printing("#include <v.h>"), "a/v.h": value(1), "b/v.h": value(2) });
  appScript(p, `e.vars.CPPPATH.push("a", "b")`);
  await assertNotices(p, () => p.remove("a/v.h"));
  Deno.renameSync(p.path("b/v.h"), p.path("b/w.h"));
  assertStringIncludes((await p.fails()).stderr, "v.h");
  p.write({ "src/main.c": printing("#include <w.h>") });
  await assertBuilds(p, 2);
  await assertIdle(p);
});

for (const variable of ["CPATH", "C_INCLUDE_PATH"]) {
  e2e(`a change of ${variable}, and a new header earlier in it, are noticed`, async (p) => {
    p.write({ "src/main.c": printing("#include <v.h>"), "a/v.h": value(1), "b/v.h": value(2) });
    appScript(p);
    p.env[variable] = "a";
    await assertNotices(p, () => p.env[variable] = "c:b");
    p.write({ "c/v.h": value(3) });
    await assertBuilds(p, 3);
  });
}

withEachStat("a retargeted link to a header is noticed", async (p) => {
  p.write({ "src/main.c": printing(`#include "v.h"`), "one.h": value(1), "two.h": value(2) });
  for (const path of ["one.h", "two.h"]) Deno.utimeSync(p.path(path), 1e9, 1e9);
  await age(p);
  link(p, "src/v.h", "../one.h");
  appScript(p);
  await assertNotices(p, () => link(p, "src/v.h", "../two.h"));
});

for (const flag of ["-I", "-isystem"]) {
  e2e(`a retargeted link to an ${flag} folder is noticed`, async (p) => {
    p.write({ "src/main.c": printing("#include <v.h>"), "../1/v.h": value(1), "../2/v.h": value(2) });
    link(p, "../current", "1");
    appScript(p, `e.vars.CCFLAGS.push("${flag}", ${JSON.stringify(p.path("../current"))})`);
    await assertNotices(p, () => link(p, "../current", "2"));
  });
}

e2e("a link followed by `..` leads where the system says, also once retargeted", async (p) => {
  p.write({ "src/main.c": printing(`#include "link/../v.h"`), "src/v.h": value(9) });
  p.write({ "one/in/x": "", "one/v.h": value(1), "two/in/x": "", "two/v.h": value(3) });
  link(p, "src/link", "../one/in");
  appScript(p);
  await assertNotices(p, () => p.write({ "one/v.h": value(2) }));
  link(p, "src/link", "../two/in");
  await assertBuilds(p, 3);
});

e2e("a generated header that nobody declared is made first, and followed", async (p) => {
  p.write({ "src/main.c": printing(`#include "v.h"`), "v.in": value(1) });
  p.script(`env((e) => {
    e.vars.CPPPATH.push("^/gen");
    e.Program("^/app", "src/main.c");
    e.Command("^/gen/v.h", "v.in", { CMD: "cp v.in build/gen/v.h" });
  });`);
  // With one job the compile would go first, since it is registered first.
  p.env.RSCONS_NTHREADS = "1";
  await assertNotices(p, () => p.write({ "v.in": value(2) }));
});

e2e("a newly generated header that hides an old one takes effect in the build that makes it", async (p) => {
  p.write({ "src/main.c": printing("#include <v.h>"), "inc/v.h": value(1), "v.in": value(2) });
  const paths = `e.vars.CPPPATH.push("^/gen", "inc")`;
  appScript(p, paths);
  await assertNotices(p, () => appScript(p, `${paths}; e.Copy("^/gen/v.h", "v.in")`));
});

e2e("a direct build follows the headers of every source", async (p) => {
  p.write({
    "a.c": `#include "a.h"\nint f(void) { return VALUE; }\n`,
    "a.h": value(1),
    "main.c": printing("int f(void);\n#define VALUE f()"),
  });
  p.script(`env((e) => e.Program("^/app", ["a.c", "main.c"], { direct: true }));`);
  await assertNotices(p, () => p.write({ "a.h": value(2) }));
});

for (const compiler of ["gdc", "ldc2"]) {
  e2e(`${compiler}'s imported modules and imported files are followed`, { tools: [compiler] }, async (p) => {
    p.write({
      "main.d": `import v; enum text = import("text"); int f() { return VALUE + cast(int) text.length; }\n`,
      "inc/v.d": "module v; enum VALUE = 1;\n",
      "views/text": "a",
    });
    p.script(`
      configure(() => { checkDCompiler("${compiler}"); });
      env((e) => e.Object("^/main.o", "main.d", { D_IMPORT_PATH: ["inc"], DFLAGS: ["-Jviews"] }));`);
    await p.ok();
    await assertIdle(p);
    for (const change of [{ "inc/v.d": "module v; enum VALUE = 2;\n" }, { "views/text": "abc" }]) {
      p.write(change);
      assertEquals((await p.ok()).lines, ["Compiling main.d"], Object.keys(change)[0]);
    }
  });
}
