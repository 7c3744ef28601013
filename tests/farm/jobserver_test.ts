import { closeSync, constants, openSync, readSync, writeSync } from "node:fs";
import { quoteCommand } from "../../lib/system/process/shell_words.ts";
import { assertEquals, assertStringIncludes, e2e, type Project, waitUntil } from "../support/mod.ts";
import { Meter } from "./meter.ts";

const tools = ["make", "mkfifo"];

/** A script's text that registers `count` metered steps. */
function steps(meter: Meter, label: string, count: number, command = "sleep 0.1"): string {
  return `env((e) => {
    for (let i = 0; i < ${count}; i++) {
      e.Command("^/${label}" + i, [], { CMD: "${meter.program} ${label} ${command} && touch \${_TARGET}" });
    }
  });`;
}

const rsconsIn = (p: Project): string => quoteCommand(p.command).replaceAll("$", "$$$$");

/** A jobserver in the form of GNU make 4.4, which the project's processes use. Its tokens all differ. */
async function fifoJobserver(p: Project, tokens: string) {
  const path = p.path("../job server");
  await p.exec("mkfifo", path);
  const descriptor = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
  p.env.MAKEFLAGS = ` -j${tokens.length + 1} --jobserver-auth=fifo:${path.replaceAll(" ", "\\ ")}`;
  const put = (text: string) => void (text && writeSync(descriptor, text));
  put(tokens);
  return {
    put,
    /** Takes the tokens that are free, and gives them sorted. */
    drain(): string {
      const bytes = new Uint8Array(64);
      try {
        return new TextDecoder().decode(bytes.subarray(0, readSync(descriptor, bytes)).sort());
      } catch (error) {
        if ((error as { code?: string }).code === "EAGAIN") return "";
        throw error;
      }
    },
    [Symbol.dispose]: () => closeSync(descriptor),
  };
}

e2e("under make -j3, two builds and make's own jobs never run more than three", { tools }, async (p) => {
  const meter = new Meter(p);
  for (const name of ["a", "b"]) p.script(steps(meter, name, 10), `${name}/Rsconscript.ts`);
  p.write({
    Makefile: `all: a.done own1 b.done own2 own3 own4
%.done: ; +@${rsconsIn(p)} -C $*
own%: ; @${meter.program} make sleep 0.1\n`,
  });
  const make = p.start("make", "-j3");
  await meter.reach(3, make);
  assertEquals(meter.started.sort(), ["a", "b", "make"]);
  meter.release();
  const { code, stderr } = await make.result;
  // make counts its tokens as it ends, and complains of any difference.
  assertEquals([code, stderr, meter.peak, meter.started.length], [0, "", 3, 24]);
});

e2e("a build takes all of make's slots, whatever the CPUs, unless -j says fewer", { tools }, async (p) => {
  const slots = navigator.hardwareConcurrency + 2;
  for (const [option, expected] of [["", slots], ["-j2", 2], [`-j${slots + 5}`, slots]] as const) {
    const meter = new Meter(p, `meter${option}`);
    p.script(steps(meter, "step", slots + 2));
    p.write({ Makefile: `all: ; +@${rsconsIn(p)} ${option}\n` });
    const make = p.start("make", `-j${slots}`);
    await meter.reach(expected, make);
    meter.release();
    const { code, stderr } = await make.result;
    assertEquals([code, stderr, meter.peak], [0, "", expected], option);
  }
});

const CHILDREN = {
  "a subsidiary build": 'task("default", () => rscons("sub"));',
  "a make run by sh": 'task("default", () => sh("make", "-C", "sub"));',
  "a make run by a step": 'env((e) => e.Command(phony("sub"), [], { CMD: ["make", "-C", "sub"] }));',
};
for (const [child, script] of Object.entries(CHILDREN)) {
  e2e(`${child} shares make's slots`, { tools }, async (p) => {
    const meter = new Meter(p);
    const slots = navigator.hardwareConcurrency + 1;
    p.script(`env((e) => e.Command("^/first", [], { CMD: "touch build/first" })); ${script}`);
    p.script(steps(meter, "step", slots + 3), "sub/Rsconscript.ts");
    p.write({
      "Makefile": `all: ; +@${rsconsIn(p)}\n`,
      "sub/Makefile": `all: $(shell seq -f job%g ${slots + 3})\njob%: ; @${meter.program} make sleep 0.1\n`,
    });
    const make = p.start("make", `-j${slots}`);
    await meter.reach(slots, make);
    meter.release();
    const { code, stderr } = await make.result;
    assertEquals([code, stderr, meter.peak], [0, "", slots]);
  });
}

e2e("make gets its tokens back from a build that fails or is stopped", { tools }, async (p) => {
  for (const ending of ["failure", "signal"]) {
    const meter = new Meter(p, ending);
    p.script(`Deno.writeTextFileSync("pid", String(Deno.pid)); ${steps(meter, "step", 6, "false")}`);
    p.write({ Makefile: `all: ; +@${rsconsIn(p)} 2> /dev/null; echo "status $$?"\n` });
    const make = p.start("make", "-j3");
    await meter.reach(3, make);
    if (ending === "failure") meter.release();
    else Deno.kill(Number(p.read("pid")), "SIGTERM");
    const { stdout, stderr } = await make.result;
    assertStringIncludes(stdout, ending === "failure" ? "status 1\n" : "status 143\n");
    assertEquals(stderr, "");
  }
});

e2e("a fifo's tokens are taken as they come, and returned as they were", { tools }, async (p) => {
  using jobserver = await fifoJobserver(p, "");
  const meter = new Meter(p);
  p.script(steps(meter, "step", 8));
  const build = p.spawn();
  await meter.reach(1, build);
  jobserver.put("xyz");
  await meter.reach(4, build);
  meter.release();
  const { code, stderr } = await build.result;
  assertEquals([code, stderr, meter.peak, jobserver.drain()], [0, "", 4, "xyz"]);
});

e2e("a build with no token to be had still finishes, a job at a time", { tools }, async (p) => {
  using jobserver = await fifoJobserver(p, "");
  const meter = new Meter(p);
  meter.release();
  p.script(steps(meter, "step", 3));
  await p.ok();
  assertEquals([meter.started.length, meter.peak, jobserver.drain()], [3, 1, ""]);
});

e2e("tokens go back while the last job still runs", { tools }, async (p) => {
  using jobserver = await fifoJobserver(p, "xy");
  const early = new Meter(p, "early"), last = new Meter(p, "last");
  p.script(`env((e) => {
    for (const name of ["a", "b"]) e.Command(phony(name), [], { CMD: ["${early.program}", name] });
    e.Command(phony("last"), [], { CMD: ["${last.program}", "last"] });
  });`);
  const build = p.spawn();
  await last.reach(1, build);
  early.release();
  let returned = "";
  await waitUntil(() => (returned += jobserver.drain()).length === 2, "both tokens");
  last.release();
  assertEquals([(await build.result).code, jobserver.drain()], [0, ""]);
});

const ENDINGS: Record<string, { status: number; signal?: Deno.Signal; code?: string }> = {
  "SIGINT": { status: 130, signal: "SIGINT" },
  "SIGTERM": { status: 143, signal: "SIGTERM" },
  "SIGHUP": { status: 129, signal: "SIGHUP" },
  "a builder that throws": { status: 1, code: 'throw new Error("no")' },
  "Deno.exit in a builder": { status: 7, code: "Deno.exit(7)" },
  "a rejection that nothing awaits": {
    status: 1,
    code: 'Promise.reject(new Error("no")); await new Promise((r) => setTimeout(r, 50))',
  },
};
for (const [ending, { status, signal, code = "" }] of Object.entries(ENDINGS)) {
  e2e(`no token is lost on ${ending}`, { tools }, async (p) => {
    using jobserver = await fifoJobserver(p, "xy");
    const holding = new Meter(p, "holding"), ender = new Meter(p, "ender");
    p.script(`env((e) => {
      e.addBuilder({ name: "End", async run(step) { await step.exec(["${ender.program}", "end"]); try { ${code} } finally { Deno.writeTextFileSync("ended", ""); } } })(phony("end"));
      for (const name of ["a", "b"]) e.Command(phony(name), [], { CMD: ["${holding.program}", name] });
    });`);
    const build = p.spawn();
    await Promise.all([holding.reach(2, build), ender.reach(1, build)]);
    assertEquals(jobserver.drain(), "");
    if (signal) build.kill(signal);
    else {
      ender.release();
      await waitUntil(() => build.ended || p.exists("ended"));
      holding.release();
    }
    assertEquals([(await build.exited).code, jobserver.drain()], [status, "xy"]);
  });
}

e2e("a recipe without + gets one warning and an ordinary build", { tools }, async (p) => {
  const meter = new Meter(p);
  p.script(`${steps(meter, "step", 4)} task("default", () => { ${steps(meter, "later", 1)} });`);
  p.write({ Makefile: `all: ; @${rsconsIn(p)} -j4\n` });
  const make = p.start("make", "-j2");
  await meter.reach(4, make);
  meter.release();
  const { code, stderr } = await make.result;
  assertEquals([code, meter.started.length, stderr.trimEnd().split("\n").length], [0, 5, 1], stderr);
  assertStringIncludes(stderr, "warning: Building without the jobserver in MAKEFLAGS");
  assertStringIncludes(stderr, "put + before the command");
});

e2e("what only looks like a jobserver is warned of, and left untouched", async (p) => {
  p.script(`env((e) => { for (const name of "abc") e.Command("^/" + name, [], { CMD: "touch \${_TARGET}" }); });`);
  p.write({ plain: "data" });
  const reasons = {
    "3,4": "descriptors 3 and 4 are not its pipe",
    "0,1": "descriptors 0 and 1 are not its pipe",
    "1,1": "descriptors 1 and 1 are not its pipe",
    "-2,-2": "descriptors -2 and -2 are not its pipe",
    "fifo:plain": "plain is not a fifo",
    "fifo:gone": "gone is not a fifo",
    "gmake_semaphore_1": "neither a fifo nor a pair of descriptors",
  };
  for (const [address, reason] of Object.entries(reasons)) {
    const options = { env: { MAKEFLAGS: `-j3 --jobserver-auth=${address}` }, stdin: "++" };
    const { code, lines, stderr } = await p.start("sh", "-c", '"$@" 3<plain 4>>plain', "sh", ...p.command, options)
      .result;
    assertEquals([code, lines.length, p.read("plain")], [0, 3, "data"], stderr);
    assertStringIncludes(stderr, reason);
    p.remove("build");
  }
});
