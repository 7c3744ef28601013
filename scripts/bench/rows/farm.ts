import type { Row } from "../bench.ts";
import { forget } from "../contender.ts";
import { Observed } from "../observed.ts";

const SLEEP_MS = 2000;
const WITH_FEW_FILES = ["sh", "-c", 'ulimit -n 1024 && exec "$@"', "sh"];

export const FARM_ROWS: Row[] = [{
  name: "farm-5k",
  work: "5,000 compiles that sleep two seconds, 256 at once, ulimit -n 1024",
  async run(bench) {
    const tree = await bench.synthetic(5000, "farm");
    const slots = bench.size(256);
    const compiles = tree.sources + 1;
    const idealMs = compiles * SLEEP_MS / slots;
    const rscons = await bench.rscons(tree);
    forget(rscons);
    const command = [...WITH_FEW_FILES, ...await bench.bundleCommand(), `-j${slots}`];
    const start = performance.now();
    await using build = new Observed({ ...rscons, command }, { FAKECC_SLEEP_MS: String(SLEEP_MS) });
    await build.until(() => build.ended, 10 * idealMs + 60_000);
    const ms = performance.now() - start;
    // Only the sleep counts as work, and the time runs from the start to the end of the link.
    const note = `rscons kept ${slots} slots ${(100 * idealMs / ms).toFixed(1)}% busy, ` +
      `for ${(build.cpuMs / compiles).toFixed(2)} ms of its own CPU a compile.`;
    return { timings: [{ name: rscons.name, samples: [{ ms, peakMb: build.peakMb }] }], notes: [note] };
  },
}];
