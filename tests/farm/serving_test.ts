// rscons as the jobserver of the make or Ninja that a step starts.
import { assertEquals, e2e } from "../support/mod.ts";
import { Meter } from "./meter.ts";

const tools = ["make", "mkfifo"];
const makefile = (meter, count) => `all: $(shell seq -f job%g ${count})\njob%: ; @${meter.program} make true\n`;

for (const command of [`["make", "-s", "-C", "sub"]`, `"cd sub && make -s"`]) {
  e2e(
    `the jobs of ${command} and the build's own stay within -j together, and use it all`,
    { tools, folder: "a b" },
    async (p) => {
      const meter = new Meter(p);
      p.write({ "sub/Makefile": makefile(meter, 6) });
      p.script(`env((e) => {
      e.Command(phony("own"), [], { CMD: ["${meter.program}", "own", "true"] });
      for (const name of "ab") e.Command(phony(name), [], { CMD: ${command} });
    });`);
      const build = p.spawn("-j5");
      await meter.reach(5, build);
      meter.release();
      const { code, stderr } = await build.result;
      assertEquals([code, stderr, meter.peak, meter.started.length], [0, "", 5, 13]);
      assertEquals(p.list("build").filter((name) => name.endsWith(".tmp")), []);
    },
  );
}

e2e("with -j1 a make runs one job at a time, and keeps the variables of MAKEFLAGS", { tools }, async (p) => {
  const meter = new Meter(p);
  p.write({ Makefile: `${makefile(meter, 3)}all: ; @echo $(WORD)\n` });
  p.script(`env({ echo: "off" }, (e) => e.Command(phony("a"), [], { CMD: ["make"] }));`);
  meter.release();
  const { stdout, stderr } = await p.ok("-j1", { env: { MAKEFLAGS: "s -- WORD=kept" } });
  assertEquals([stdout, stderr, meter.peak], ["kept\n", "", 1]);
});

e2e(
  "the last jobserver in MAKEFLAGS is a pipe by its path, as Ninja needs, with a token for each free job",
  { tools },
  async (p) => {
    p.write({
      ninja: '#!/bin/sh\npipe=${MAKEFLAGS##*--jobserver-auth=fifo:}\ndd if="$pipe" bs=64 count=1 2>/dev/null\n',
    });
    p.script(`env({ echo: "off" }, (e) => e.Command(phony("a"), [], { CMD: ["./ninja"] }));`);
    assertEquals((await p.ok("-j4")).stdout, "+++");
  },
);

e2e("any other command gets no jobserver", async (p) => {
  p.script(`env({ echo: "off" }, (e) => e.Command(phony("a"), [], { CMD: "echo make: $MAKEFLAGS" }));`);
  assertEquals((await p.ok("-j4")).stdout, "make:\n");
});
