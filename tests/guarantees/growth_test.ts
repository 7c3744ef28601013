// V8's coverage counts how often each block of rscons's code runs, so that growth is checked with no clock.
import { SHAPES, writeShape } from "../../scripts/bench/shapes.ts";
import { assertEquals } from "@std/assert";
import { assert, bundlePath, e2e, type Project } from "./support.ts";

/** More than the 16 folders up to which a search path gets no index, so that all sizes take the same way. */
const PARTS = 17;

/** The blocks of code that one run executes. */
async function work(p: Project, dir: string, ...args: string[]) {
  const coverage = p.path("../coverage"), bundle = await bundlePath();
  await p.exec(Deno.execPath(), "run", "-Aq", "--ext=js", "--no-config", `--coverage=${coverage}`, bundle, ...args, {
    cwd: dir,
  });
  const scripts = p.list(coverage).filter((name) => name.endsWith(".json")).map((name) =>
    JSON.parse(p.read(`${coverage}/${name}`))
  );
  p.remove(coverage);
  const ranges = scripts.flatMap(({ functions }) => functions).flatMap(({ ranges }) => ranges);
  return ranges.reduce((sum, { count }) => sum + count, 0);
}

for (const name of Object.keys(SHAPES)) {
  e2e(`work grows in line with the project: ${name}`, async (p) => {
    const counts = [];
    // Below twice that, a build leaves its journal uncompacted, and the next run has other work than in larger ones.
    for (const size of [2 * PARTS, 4 * PARTS, 12 * PARTS]) {
      writeShape(p.path(`${size}`), name, size);
      // Translating the script is no part of the count.
      await p.ok("-T", { cwd: `${size}` });
      counts.push({
        full: await work(p, `${size}`, "-j2"),
        again: await work(p, `${size}`),
        dry: await work(p, `${size}`, "-n"),
      });
    }
    const [base, few, many] = counts;
    for (const run of ["full", "again", "dry"]) {
      // What any run costs is left out, and so cannot hide the rest. Ten times the parts should take ten times the work.
      const ofFewParts = (few[run] - base[run]) / 2, ratio = (many[run] - base[run]) / ofFewParts;
      assert(ratio > 5 && ratio < 12, `${run}: ${ratio.toFixed(1)} times the work; ${JSON.stringify(counts)}`);
    }
  });
}

e2e("work grows in line with the project: copies of folders that are gone", async (p) => {
  const counts = [];
  // The names have three digits in all of them.
  for (const size of [100, 120, 300]) {
    writeShape(p.path(`${size}`), "one Copy of many folders", size);
    await p.ok({ cwd: `${size}` });
    p.remove(`${size}/data`);
    p.write({ [`${size}/data/kept`]: "" });
    counts.push(await work(p, `${size}`));
    assertEquals(p.list(`${size}/build/share`), ["kept"]);
  }
  assert((counts[2] - counts[0]) / (counts[1] - counts[0]) < 12, counts.join());
});
