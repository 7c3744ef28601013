import type { Row } from "../bench.ts";
import { checkSameProgram, forget } from "../contender.ts";
import type { Timing } from "../measure.ts";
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
    const contenders = await bench.besideNinja(tree);
    const timings: Timing[] = [];
    const notes: string[] = [];
    for (const contender of contenders) {
      forget(contender);
      const command = [...WITH_FEW_FILES, ...contender.command.map((word) => word === "-j2" ? `-j${slots}` : word)];
      const start = performance.now();
      await using build = new Observed({ ...contender, command }, { FAKECC_SLEEP_MS: String(SLEEP_MS) });
      await build.until(() => build.ended, 10 * idealMs + 60_000);
      const ms = performance.now() - start;
      timings.push({ name: contender.name, samples: [{ ms, peakMb: build.peakMb }] });
      // Only the sleep counts as work, and the time runs from the start to the end of the link.
      notes.push(
        `${contender.name} kept ${slots} slots ${(100 * idealMs / ms).toFixed(1)}% busy, ` +
          `for ${(build.cpuMs / compiles).toFixed(2)} ms of its own CPU a compile.`,
      );
    }
    await checkSameProgram(contenders);
    return { timings, notes };
  },
}];
