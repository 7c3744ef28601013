import type { Row } from "../bench.ts";
import { type Contender, forget } from "../contender.ts";
import { median, runOnce, type Sample, settle } from "../measure.ts";
import { SHAPES, writeShape } from "../shapes.ts";

const PARTS = 300;

interface Measured {
  full: Sample;
  noOp: Sample;
}

function medianOf(rounds: number, run: () => Sample): Sample {
  const samples = Array.from({ length: rounds }, run);
  return { ms: median(samples.map(({ ms }) => ms)), peakMb: median(samples.map(({ peakMb }) => peakMb)) };
}

function growthOf(small: Sample, large: Sample): string {
  const time = `${small.ms.toFixed(0)} to ${large.ms.toFixed(0)} ms`.padStart(16);
  return `${time} ${(large.ms / small.ms).toFixed(1).padStart(4)} x, memory ${
    (large.peakMb / small.peakMb).toFixed(1)
  } x`;
}

export const GROWTH_ROWS: Row[] = [{
  name: "growth",
  work: `Each shape of project with ${PARTS} parts and ten times as many: a full build; nothing to do`,
  async run(bench) {
    const names = Object.keys(SHAPES), sizes = [1, 10].map((factor) => factor * bench.size(PARTS));
    const built: { contender: Contender; full: Sample }[] = [];
    for (const [index, name] of names.entries()) {
      for (const size of sizes) {
        const contender = await bench.rscons(
          await bench.tree(`shape${index}-${size}`, "", (dir) => writeShape(dir, name, size)),
        );
        forget(contender);
        built.push({ contender, full: runOnce(contender) });
      }
    }
    await settle();
    const measured = built.map(({ contender, full }): Measured => {
      runOnce(contender);
      return { full, noOp: medianOf(bench.rounds(3), () => runOnce(contender)) };
    });
    const width = Math.max(...names.map(({ length }) => length));
    const notes = names.map((name, index) => {
      const [small, large] = measured.slice(2 * index);
      return `${name.padEnd(width)} ${growthOf(small.full, large.full)}; ${growthOf(small.noOp, large.noOp)}`;
    });
    return { notes };
  },
}];
