// Files that steps make and other steps find by themselves.
import { stampOf } from "../../lib/system/fs/stat.ts";
import {
  assertBuilds,
  assertEquals,
  assertIdle,
  assertNotices,
  e2e,
  gate,
  printing,
  reached,
  value,
} from "./support.ts";
import { archive, CALLS_F, waitUntil } from "./support.ts";

/** With one job, a step that is registered first runs first unless it waits. */
function withFolderStep(p, consumer, fill = "cp v.in $0/sub/v.h") {
  p.env.RSCONS_NTHREADS = "1";
  p.script(`env((e) => {
    ${consumer};
    e.Command("^/made", "v.in", { CMD: ["sh", "-c", "mkdir -p $0/sub && ${fill}", "\${_TARGET}"] });
  });`);
}

for (const [folder, name] of [["^/made", "sub/v.h"], ["^/made/sub", "v.h"]]) {
  e2e(`a compile waits for the step whose target folder holds ${folder} on its search path`, async (p) => {
    p.write({ "main.c": printing(`#include <${name}>`), "v.in": value(1) });
    withFolderStep(p, `e.Program("^/app", "main.c", { CPPPATH: ["${folder}"] })`);
    await assertNotices(p, () => p.write({ "v.in": value(2) }));
  });
}

e2e("a step waits for the step whose target folder holds its source", async (p) => {
  p.write({ "v.in": printing(value(1)) });
  withFolderStep(p, `e.Program("^/app", "^/made/sub/main.c")`, "cp v.in $0/sub/main.c");
  await assertNotices(p, () => p.write({ "v.in": printing(value(2)) }));
});

e2e("a link waits for the step whose target folder is on its library path", async (p) => {
  p.write({ "main.c": CALLS_F });
  await archive(p, "v.in", 1);
  withFolderStep(p, `e.Program("^/app", "main.c", { LIBPATH: ["^/made/sub"], LIBS: ["f"] })`, "cp v.in $0/sub/libf.a");
  await assertNotices(p, () => archive(p, "v.in", 2));
});

e2e("a compile runs again for each generated file that it newly reads before that is made", async (p) => {
  p.write({ "main.c": printing(value(0)), "a.in": value(0), "b.in": value(1), "a.go": "", "b.go": "" });
  const maker = (name) =>
    `e.Command("^/${name}.tbl", e.Command("^/${name}.pre", "${name}.in", {
    CMD: ${
      JSON.stringify(`${gate(name)}; cp ${name}.in build/${name}.pre`)
    } }), { CMD: "cp build/${name}.pre build/${name}.tbl" })`;
  p.script(`env((e) => { ${maker("a")}; ${maker("b")}; e.Program("^/app", "main.c");
    e.addPostBuildHook((step) => console.log("built", step.target)); });`);
  await assertBuilds(p, 0);
  p.remove("a.go", "b.go", "a.began", "b.began");
  p.write({ "main.c": printing('#include "build/a.tbl"'), "a.in": '#include "b.tbl"\n', "b.in": value(2) });
  // A compile prints its line before the old object goes, which must not pass for the new one.
  const objectStamp = () => stampOf(p.path("build/o/main.c.o"));
  let old = objectStamp();
  const run = p.spawn("-j4"), compiles = () => run.lines.filter((line) => line === "Compiling main.c").length;
  for (const [count, name] of [[1, "a"], [2, "b"]]) {
    await reached(p, name);
    await waitUntil(() =>
      compiles() === count && ![old, ""].includes(objectStamp()) && !p.exists("build/o/main.c.o.mf")
    );
    old = objectStamp();
    p.write({ [`${name}.go`]: "" });
  }
  const { code, stderr } = await run.result;
  assertEquals([code, await p.exec("build/app")], [0, "2"], stderr);
});

e2e("a compile runs again in the same build if a file that it read was made anew while it ran", async (p) => {
  p.write({ cc: `#!/bin/sh\ngcc "$@" || exit\n[ "$1" != -c ] || { ${gate("cc")}; }\n`, "cc.go": "", "made.go": "" });
  p.write({ "main.c": printing(value(0)), "v.in": value(1) });
  p.script(`env((e) => {
    e.Command("^/v.tbl", e.Command("^/pre", "v.in", { CMD: ${JSON.stringify(`${gate("made")}; cp v.in build/pre`)} }),
      { CMD: "cp build/pre build/v.tbl" });
    e.Program("^/app", "main.c", { CC: "./cc" });
    e.addPostBuildHook((step) => step.target === "build/v.tbl" && Deno.writeTextFileSync("cc.go", ""));
  });`);
  await assertBuilds(p, 0);
  p.remove("cc.go", "made.go", "cc.began", "made.began");
  p.write({ "main.c": printing('#include "build/v.tbl"'), "v.in": value(2) });
  const run = p.spawn("-j4");
  await reached(p, "cc");
  p.write({ "made.go": "" });
  assertEquals([(await run.result).code, await p.exec("build/app")], [0, "2"]);
  assertEquals((await p.ok()).lines, []);
});

/** Sets the clock of the programs that it is loaded into apart from the one that stamps files. */
const SKEW = `#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>
int clock_gettime(clockid_t clock, struct timespec *now) {
  int result = syscall(SYS_clock_gettime, clock, now);
  if (clock == CLOCK_REALTIME) now->tv_sec += SECONDS;
  return result;
}
int gettimeofday(struct timeval *now, void *zone) {
  int result = syscall(SYS_gettimeofday, now, zone);
  now->tv_sec += SECONDS;
  return result;
}
`;

for (const seconds of [3600, -3600]) {
  e2e(
    `with the clock ${seconds} s from the file system's, a header saved in a compile is seen, and no other`,
    async (p) => {
      p.write({ "../skew.c": SKEW, "inc/v.h": value(1), "main.c": printing('#include "inc/v.h"') });
      p.write({ cc: `#!/bin/sh\ngcc "$@" || exit\n[ ! -e save ] || { rm save; echo "#define VALUE 2" > inc/v.h; }\n` });
      await p.exec("gcc", "-shared", "-fPIC", `-DSECONDS=${seconds}`, "-o", "../skew.so", "../skew.c");
      p.env.LD_PRELOAD = p.path("../skew.so");
      p.script(`env((e) => e.Program("^/app", "main.c", { CC: "./cc" }));`);
      await assertBuilds(p, 1);
      await assertIdle(p);
      p.remove("build");
      p.write({ save: "" });
      await assertBuilds(p, 1);
      await assertBuilds(p, 2);
    },
  );
}
