// Changes during a compile that is the first to look at a place, of which there is no earlier sighting to compare.
import { age, appScript, assertBuilds, assertIdle, link, printing, type Project, value } from "./support.ts";
import { withEachStat } from "./support.ts";

const asks = (name: string) => `#if __has_include("${name}")\n${value(1)}#else\n${value(2)}#endif\n`;

/** The compiler runs `change` after its first compile. */
async function buildWhile(p: Project, change: string, flags: string[] = []): Promise<void> {
  p.write({ cc: `#!/bin/sh\ngcc "$@" || exit\n[ -e ../done ] || { : > ../done; ${change}; }\n` });
  appScript(p, `e.vars.CC = "./cc"; e.vars.CCFLAGS.push(...${JSON.stringify(flags)})`);
  await age(p);
  await assertBuilds(p, 1);
}

async function assertCatchesUp(p: Project): Promise<void> {
  await age(p);
  await assertBuilds(p, 2);
  await assertIdle(p);
}

const SWAPS = {
  "a search folder": "rm -r 1; mv 2 1",
  "a folder below a search folder": "rm -r 1/sub; mv 2/sub 1/sub",
  "a search folder, then written to,": "mv 1 3; mv 2 1; : > 1/new",
};
for (const [name, swap] of Object.entries(SWAPS)) {
  withEachStat(`${name} swapped for an older one during a first compile makes it run again`, async (p) => {
    p.write({ "src/main.c": printing("#include <sub/v.h>"), "1/sub/v.h": value(1), "2/sub/v.h": value(2) });
    await buildWhile(p, swap, ["-I1"]);
    await assertCatchesUp(p);
  });
}

withEachStat("a link to a folder that is retargeted during a first compile makes it run again", async (p) => {
  p.write({ "src/main.c": printing(`#include "now/v.h"`), "1/v.h": value(1), "2/v.h": value(2) });
  link(p, "src/now", "../1");
  await buildWhile(p, "ln -sfn ../2 src/now");
  await assertCatchesUp(p);
});

withEachStat("a folder behind a link that is swapped during a first compile makes it run again", async (p) => {
  p.write({ "src/main.c": printing(`#include "now/v.h"`), "1/in/v.h": value(1), "2/in/v.h": value(2) });
  link(p, "src/now", "../1/in");
  await buildWhile(p, "mv 1 3; mv 2 1");
  await assertCatchesUp(p);
});

withEachStat(
  "a header saved during a first compile, with its time cut to the second, makes it run again",
  async (p) => {
    p.write({ "src/main.c": printing(`#include "v.h"`), "src/v.h": value(1) });
    await buildWhile(p, "echo '#define VALUE 2' > src/v.h; touch -d @$(date +%s) src/v.h");
    await assertCatchesUp(p);
  },
);

const DELETIONS: Record<string, [asked: string, at: string, change: string]> = {
  "beside the source": ["opt.h", "src/opt.h", "rm src/opt.h"],
  "on the search path": ["opt.h", "inc/opt.h", "rm inc/opt.h"],
  "in a folder of its own": ["sub/opt.h", "inc/sub/opt.h", "rm inc/sub/opt.h"],
  "with its folder": ["sub/opt.h", "inc/sub/opt.h", "rm -r inc/sub"],
  "with its search folder": ["opt.h", "inc/opt.h", "rm -r inc"],
};
for (const [place, [asked, at, change]] of Object.entries(DELETIONS)) {
  withEachStat(
    `a header that only __has_include saw, deleted ${place} during a first compile, is noticed`,
    async (p) => {
      p.write({ "src/main.c": printing(asks(asked)), [at]: "" });
      await buildWhile(p, change, ["-Iinc"]);
      await assertCatchesUp(p);
    },
  );
}

withEachStat("other files that come and go beside a source with __has_include cause no second compile", async (p) => {
  p.write({ "src/main.c": printing(asks("opt.h").replace("__has", "!__has")), "src/notes": "", "inc/notes": "" });
  await buildWhile(p, "rm src/notes inc/notes; : > src/other", ["-Iinc"]);
  await assertIdle(p);
});

withEachStat("a folder that every compile disturbs does not keep a source with __has_include in doubt", async (p) => {
  p.write({ "src/main.c": printing(asks("sub/opt.h")), "src/sub/other": "" });
  p.write({ cc: `#!/bin/sh\nTMPDIR=src/sub exec gcc "$@"\n` });
  appScript(p, `e.vars.CC = "./cc"`);
  await assertBuilds(p, 2);
  await assertCatchesUp(p);
});

withEachStat(
  "a missing search folder in a busy project does not keep a source with __has_include in doubt",
  async (p) => {
    p.write({ "src/main.c": printing(asks("opt.h")), cc: `#!/bin/sh\nTMPDIR=. exec gcc "$@"\n` });
    appScript(p, `e.vars.CC = "./cc"; e.vars.CPPPATH.push("missing/inc")`);
    await age(p);
    await assertBuilds(p, 2);
    await assertIdle(p);
    p.write({ "missing/inc/opt.h": "" });
    await assertBuilds(p, 1);
  },
);
