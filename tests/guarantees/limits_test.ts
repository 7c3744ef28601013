import { assert, assertEquals, assertMatch, e2e, type Project } from "./support.ts";

const CAPPED = { tools: ["prlimit"] };

/** Caps each process's writable memory and processor time; V8 reserves far more address space than it uses. */
function cap(p: Project, megabytes: number) {
  p.command = ["prlimit", `--data=${megabytes << 10}000`, "--cpu=60", ...p.command];
}

e2e("a script that runs itself as a subsidiary build stops at 32 deep", CAPPED, async (p) => {
  // The worker that listens for signals reserves half a gigabyte more.
  cap(p, 2048);
  p.script(`defaultTask(() => { Deno.writeTextFileSync("depth", ".", { append: true }); rscons("."); });`);
  assertMatch((await p.fails()).stderr, /32/);
  assert([32, 33].includes(p.read("depth").length));
});

const EXPLOSIONS = {
  "a product of lists": `e.vars.A = Array.from({ length: 1000 }, String); e.vars.WORD = "\${A}\${A}\${A}\${A}"`,
  "lists of lists": `e.vars.V0 = ["x"];
    for (let n = 1; n <= 40; n++) e.vars["V" + n] = ["\${V" + (n - 1) + "}", "\${V" + (n - 1) + "}"];
    e.vars.WORD = "\${V40}"`,
};
for (const [name, setup] of Object.entries(EXPLOSIONS)) {
  e2e(`a word that explodes as ${name} is an error that names the limit`, CAPPED, async (p) => {
    cap(p, 1024);
    p.script(`env((e) => { ${setup}; e.Command("out", [], { CMD: ["echo", "\${WORD}"] }); });`);
    assertMatch((await p.fails()).stderr, /1,000,000/);
  });
}

e2e("a chain of 100,000 steps builds in order, and closed into a ring is a short error", CAPPED, async (p) => {
  cap(p, 2048);
  p.script(`
    let next = 0;
    env({ echo: "off" }, (e) => {
      const Link = e.addBuilder({ name: "Link", key: () => 1, run: (step) => step.target === "s" + next++ });
      for (let n = 99_999; n > 0; n--) Link(phony("s" + n), phony("s" + (n - 1)));
      Link(phony("s0"), Deno.env.get("RING") ? phony("s99999") : []);
    });
    defaultTask(() => console.log(next));`);
  assertEquals((await p.ok()).stdout, "100000\n");
  assertEquals((await p.ok()).stdout, "0\n");
  const { stderr } = await p.fails({ env: { RING: "1" } });
  assertMatch(stderr.slice(0, 200), /cycle/i);
});

e2e("a job's output arrives whole though it is larger than the memory allowed", CAPPED, async (p) => {
  cap(p, 1024);
  p.script(`env({ echo: "off" }, (e) => e.Command(phony("loud"), [], { CMD: "head -c 1100000000 /dev/zero" }));`);
  assertEquals((await p.exec("sh", "-c", `"$@" | wc -c`, "sh", ...p.command)).trim(), "1100000000");
  assertEquals(p.list("build").filter((path) => Deno.statSync(p.path(`build/${path}`)).size > 1e6), []);
});
