// Lookups whose outcome a depfile, or a first reading of the command, does not show.
import { appScript, archive, assertBuilds, assertIdle, assertNotices, CALLS_F, e2e, link } from "./support.ts";
import { printing, value } from "./support.ts";

const asks = `#if __has_include("opt.h")\n${value(1)}#else\n${value(2)}#endif`;
const flags = (...words: string[]) => `e.vars.CCFLAGS.push(...${JSON.stringify(words)})`;

const SEARCHES = {
  "an -I folder that is also an -isystem one comes late": ["-Ib", "-Ia", "-isystem", "b"],
  "the folder is given through -Wp": ["-Wp,-Ia", "-isystem", "b"],
  "the folder is given by a long option": ["--include-directory=a", "-Ib"],
  "the folders are in a response file": ["@flags"],
};
for (const [name, words] of Object.entries(SEARCHES)) {
  e2e(`a hiding header is noticed when ${name}`, async (p) => {
    p.write({ "src/main.c": printing("#include <v.h>"), "b/v.h": value(1), "flags": "-Ia -Ib\n" });
    appScript(p, flags(...words));
    await assertNotices(p, () => p.write({ "a/v.h": value(2) }));
  });
}

e2e("a header that hides a system one is noticed though -I names the system's folder first", async (p) => {
  p.write({ "src/main.c": printing(`#include <errno.h>\n#ifndef VALUE\n${value(1)}#endif`) });
  appScript(p, flags("-I/usr/include", "-Ia"));
  await assertNotices(p, () => p.write({ "a/errno.h": value(2) }));
});

e2e("a hiding header is noticed in a sysroot", async (p) => {
  p.write({ "src/main.c": printing("#include <v.h>"), "root/usr/include/v.h": value(1) });
  appScript(p, flags("--sysroot=root", "-Ia"));
  await assertNotices(p, () => p.write({ "a/v.h": value(2) }));
});

for (const compiler of ["gcc", "clang"]) {
  e2e(`a hiding header is noticed in a folder that only ${compiler} knows`, { tools: [compiler] }, async (p) => {
    const own = `root/usr/include/${(await p.exec("gcc", "-print-multiarch")).trim()}`;
    p.write({ "src/main.c": printing("#include <v.h>"), "root/usr/include/v.h": value(1), [`${own}/other.h`]: "" });
    appScript(p, `e.vars.CC = "${compiler}"; ${flags("--sysroot", "root")}`);
    await assertNotices(p, () => p.write({ [`${own}/v.h`]: value(2) }));
  });
}

e2e("a hiding header is noticed in a folder of the compiler's that was missing", async (p) => {
  const own = `root/usr/local/include/${(await p.exec("gcc", "-print-multiarch")).trim()}`;
  p.write({ "src/main.c": printing("#include <v.h>"), "root/usr/include/v.h": value(1) });
  appScript(p, flags("--sysroot=root"));
  await assertNotices(p, () => p.write({ [`${own}/v.h`]: value(2) }));
});

e2e("a header that takes the place of a folder of its name is noticed", async (p) => {
  p.write({ "src/main.c": printing("#include <version>"), "a/version/x": "", "b/version": value(1) });
  appScript(p, flags("-Ia", "-Ib"));
  await assertNotices(p, () => (p.remove("a/version"), p.write({ "a/version": value(2) })));
});

e2e("a retargeted link above an -isystem folder is noticed", async (p) => {
  p.write({ "src/main.c": printing("#include <v.h>"), "../1/include/v.h": value(1), "../2/include/v.h": value(2) });
  link(p, "../current", "1");
  appScript(p, flags("-isystem", p.path("../current/include")));
  await assertNotices(p, () => link(p, "../current", "2"));
});

e2e("a retargeted link that is itself a system header is noticed", async (p) => {
  p.write({ "src/main.c": printing("#include <v.h>"), "../1.h": value(1), "../2.h": value(2) });
  link(p, "../include/v.h", "../1.h");
  appScript(p, flags("-isystem", p.path("../include")));
  await assertNotices(p, () => link(p, "../include/v.h", "../2.h"));
});

e2e("a header that #pragma once took for a copy of another is followed", async (p) => {
  p.write({
    "src/main.c": printing(`#include <one.h>\n#include <two.h>\n#ifndef VALUE\n${value(1)}#endif`),
    "a/one.h": "#pragma once\n",
    "a/two.h": "#pragma once\n",
  });
  for (const path of ["a/one.h", "a/two.h"]) Deno.utimeSync(p.path(path), 1e9, 1e9);
  appScript(p, flags("-Ia"));
  await assertNotices(p, () => p.write({ "a/two.h": value(2) }));
});

e2e("a header that __has_include found last time, deleted during the compile, makes it run again", async (p) => {
  p.write({ "src/main.c": printing(asks), "src/opt.h": "" });
  p.write({ cc: `#!/bin/sh\ngcc "$@" && if [ "$1" = -c ] && [ -e armed ]; then rm -f src/opt.h; fi\n` });
  appScript(p, `e.vars.CC = "./cc"`);
  await assertNotices(p, () => (p.write({ "src/main.c": `\n${printing(asks)}`, armed: "" }), p.ok()));
});

e2e("a generated header that the script no longer makes stops hiding another", async (p) => {
  p.write({ "src/main.c": printing("#include <v.h>"), "v.in": value(1), "inc/v.h": value(2) });
  const paths = `e.vars.CPPPATH.push("^/gen", "inc")`;
  appScript(p, `${paths}; e.Copy("^/gen/v.h", "v.in")`);
  await assertNotices(p, () => appScript(p, paths));
});

e2e("a generated header that the script no longer makes is gone for __has_include too", async (p) => {
  p.write({ "src/main.c": printing(asks), "opt.in": "" });
  const paths = `e.vars.CPPPATH.push("^/gen")`;
  appScript(p, `${paths}; e.Copy("^/gen/opt.h", "opt.in")`);
  await assertNotices(p, () => appScript(p, paths));
});

e2e("a header dropped from a folder that is copied onto the search path stops hiding another", async (p) => {
  p.write({ "src/main.c": printing("#include <v.h>"), "api/v.h": value(1), "api/w.h": "", "inc/v.h": value(2) });
  appScript(p, `e.vars.CPPPATH.push("^/include", "inc"); e.Copy("^/include/", "api")`);
  await assertNotices(p, () => p.remove("api/v.h"));
});

e2e("a header from a folder that the script no longer copies stops hiding another", async (p) => {
  p.write({ "src/main.c": printing("#include <v.h>"), "api/v.h": value(1), "inc/v.h": value(2) });
  const paths = `e.vars.CPPPATH.push("^/include", "inc")`;
  appScript(p, `${paths}; e.Copy("^/include/", "api")`);
  await assertNotices(p, () => appScript(p, paths));
});

e2e("a precompiled header that the build makes is followed", async (p) => {
  p.write({ "src/main.c": printing("#include <all.h>"), "inc/all.h": `#include "v.h"\n`, "inc/v.h": value(1) });
  appScript(
    p,
    `e.vars.CPPPATH.push("^/pch", "inc");
    e.Command("^/pch/all.h.gch", "inc/all.h", { CMD: "gcc -o \${_TARGET} \${_SOURCES}" }).depends("inc/v.h")`,
  );
  await assertNotices(p, () => p.write({ "inc/v.h": value(2) }));
});

e2e("a file that .incbin reads is followed", async (p) => {
  p.write({
    "src/main.c": printing(
      `__asm__(".data; blob: .incbin \\"blob.bin\\"; .text");\nextern char blob;\n#define VALUE blob`,
    ),
    "blob.bin": "\x01",
  });
  appScript(p);
  await assertNotices(p, () => p.write({ "blob.bin": "\x02" }));
});

e2e("a library that a linker script names is followed", async (p) => {
  p.write({ "src/main.c": CALLS_F, "a/libf.so": "INPUT(-lreal)\n" });
  await archive(p, "a/libreal.a", 1);
  appScript(p, `e.vars.LIBPATH.push("a"); e.vars.LIBS.push("f")`);
  await assertNotices(p, () => archive(p, "a/libreal.a", 2));
});

e2e("a library that a response file names is followed", async (p) => {
  p.write({ "src/main.c": CALLS_F, "flags": "-Wl,-u,f -La -lf\n" });
  await archive(p, "a/libf.a", 1);
  appScript(p, `e.vars.LDFLAGS.push("@flags")`);
  await assertNotices(p, () => archive(p, "a/libf.a", 2));
});

e2e("a library in a folder that the compiler adds to the search is followed", async (p) => {
  p.write({ "src/main.c": CALLS_F });
  await archive(p, "a/libf.a", 1);
  appScript(p, `e.vars.LDFLAGS.push("-Ba/"); e.vars.LIBS.push("f")`);
  await assertNotices(p, () => archive(p, "a/libf.a", 2));
});

e2e("a linker script that another includes is followed", async (p) => {
  p.write({ "src/main.c": printing("extern char n[];\n#define VALUE (int) (long) n") });
  p.write({ "outer.ld": "/* INCLUDE no.ld */\nINCLUDE inner.ld\n", "scripts/inner.ld": "n = 1;\n" });
  appScript(p, `e.vars.LDFLAGS.push("-no-pie", "-Lscripts", "outer.ld"); ${flags("-fno-pie")}`);
  await assertNotices(p, () => p.write({ "scripts/inner.ld": "n = 2;\n" }));
});

e2e("a precompiled header that appears beside its header, and is then made anew, is followed", async (p) => {
  p.write({ "src/main.c": printing(`#include "v.h"`), "inc/v.h": value(1) });
  appScript(p, flags("-Iinc"));
  const precompile = (n: number) => (p.write({ "w.h": value(n) }), p.exec("gcc", "-o", "inc/v.h.gch", "w.h"));
  await assertNotices(p, () => precompile(2));
  await precompile(3);
  await assertBuilds(p, 3);
});

e2e("a header on the search path that the preprocessor skipped is no input", async (p) => {
  p.write({ "src/main.c": printing(`#if 0\n#include <off.h>\n#endif\n${value(1)}`), "inc/off.h": "int a;" });
  appScript(p, flags("-Iinc"));
  await assertBuilds(p, 1);
  p.write({ "inc/off.h": "int b;" });
  await assertIdle(p);
});
