import { assertEquals } from "@std/assert";
import { BuildTools } from "../../lib/engine/check/build_tools.ts";
import { Leftovers } from "../../lib/engine/check/leftovers.ts";
import { UpToDateCheck } from "../../lib/engine/check/up_to_date.ts";
import { withFakes } from "./fakes.ts";

/** Builds an object and a program from it, and gives why each step ran. */
async function build(run, { flag = "-1", sources = ["source"] } = {}) {
  run.step("build/object", sources, { compiles: true, depfile: true, flag, depends: "optional" });
  run.step("build/program", "build/object", { links: true });
  await run.waves();
  assertEquals(run.error, undefined);
  return run.reasons;
}

function writeSources(disk) {
  for (const [path, text] of [["source", "<header>s"], ["header", "h"], ["second", "2"]]) disk.write(path, text);
}

const both = (reason) => ({ "build/object": reason, "build/program": "build/object changed" });

/** What happens between two builds, and what the second then does. */
const CHANGES = {
  "nothing": [() => {}, {}],
  "a source is written again with the same text": [(disk) => disk.write("source", "<header>s"), {}],
  "a source changes": [(disk) => disk.write("source", "<header>t"), both("source changed")],
  "a file that it reported changes": [(disk) => disk.write("header", "i"), both("header changed")],
  "a file that it reported goes": [(disk) => disk.remove("header"), both("header is gone")],
  "a source is added": [() => ({ sources: ["source", "second"] }), both("second was added")],
  "an edit leaves the object as it was": [(disk) => disk.write("header", "h#"), { "build/object": "header changed" }],
  "a missing dependency appears": [(disk) => disk.write("optional", ""), { "build/object": "optional has appeared" }],
  "the command changes": [() => ({ flag: "-2" }), { "build/object": "-1 became -2" }],
  "an output goes": [(disk) => disk.remove("build/program"), { "build/program": "build/program is missing" }],
  "an output is edited": [(disk) => disk.write("build/object", ""), { "build/object": "build/object was changed" }],
};
for (const [name, [change, reasons]] of Object.entries(CHANGES)) {
  withFakes(`between two builds: ${name}`, async (newRun, disk) => {
    writeSources(disk);
    assertEquals((await build(newRun()))["build/object"], "it has not been built yet");
    const script = change(disk);
    assertEquals(await build(newRun(), script), reasons);
    disk.hashed = [];
    assertEquals([await build(newRun(), script), disk.hashed], [{}, []]);
  });
}

withFakes("a step runs again after it failed, and after its source changed while it ran", async (newRun, disk) => {
  const attempt = async (during, termination?) => {
    const run = newRun();
    run.step("target", "source");
    await run.start();
    during();
    await run.end("target", termination);
    return run.reasons.target;
  };
  disk.write("source", "1");
  await attempt(() => {}, { kind: "exited", code: 1 });
  assertEquals(await attempt(() => disk.write("source", "2")), "its last run failed or was interrupted");
  assertEquals(await attempt(() => {}), "an input changed, or could not be read, while it last ran");
});

withFakes("a dry run names what would run, and changes nothing", async (newRun, disk) => {
  writeSources(disk);
  await build(newRun());
  disk.write("header", "i");
  const before = new Map(disk.texts);
  const foreseen = { "build/object": "header changed", "build/program": "build/object would be rebuilt" };
  assertEquals([await build(newRun({ dryRun: true })), disk.texts], [foreseen, before]);
  assertEquals(await build(newRun()), both("header changed"));
});

withFakes(
  "checking finds an obsolete output and leaves it; the build removes it before the job",
  async (newRun, disk) => {
    disk.write("source", "<build/made>");
    const first = newRun();
    first.step("build/made", [], { makesHeaders: true });
    first.step("build/object", "source", { compiles: true, depfile: true });
    await first.waves();
    disk.removed = [];

    const run = newRun(),
      { engine } = run,
      step = run.step("build/object", "source", { compiles: true, depfile: true });
    engine.graph.prepare(0);
    const leftovers = new Leftovers(engine);
    const { reason } = new UpToDateCheck(engine, new BuildTools(engine, leftovers), leftovers).verdictOn(step);
    assertEquals([reason, disk.removed], ["no step makes build/made any longer", []]);
    assertEquals([await run.start(), disk.removed], [["build/object"], ["build/made", "build/object"]]);
    await run.end("build/object");
  },
);
