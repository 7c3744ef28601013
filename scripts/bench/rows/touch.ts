import { join } from "../../../lib/system/std/path.ts";
import { temporaryFolder } from "../../shared/files.ts";
import type { Row } from "../bench.ts";
import type { Contender } from "../contender.ts";
import { race, runOnce, settle, warmUp } from "../measure.ts";

/** Each file at or below `path`, with its modification time. */
function timesUnder(path: string): [string, Date][] {
  const { isDirectory, mtime } = Deno.statSync(path);
  if (!isDirectory) return [[path, mtime!]];
  return [...Deno.readDirSync(path)].flatMap(({ name }) => timesUnder(join(path, name)));
}

function countSourcesOpened(rscons: Contender): number {
  using folder = temporaryFolder();
  const trace = join(folder.path, "trace");
  runOnce({ ...rscons, command: ["strace", "-f", "-e", "trace=openat", "-o", trace, ...rscons.command] });
  return Deno.readTextFileSync(trace).match(/\.[ch]", /g)?.length ?? 0;
}

export const TOUCH_ROWS: Row[] = [{
  name: "touch-10k",
  work: "Every file touched two seconds before, 10,000 sources",
  async run(bench) {
    const tree = await bench.synthetic(10_000);
    const rscons = await bench.rscons(tree);
    await warmUp([rscons]);
    const files = ["include", "src", "main.c", "Rsconscript.ts"].flatMap((name) => timesUnder(join(tree.dir, name)));
    const beforeRound = () => {
      for (const [file] of files) Deno.utimeSync(file, new Date(), new Date());
      return settle();
    };
    try {
      const timings = await race([rscons], { rounds: bench.rounds(3), beforeRound, steps: 0 });
      return { timings, notes: [`No step ran. The next run opened ${countSourcesOpened(rscons)} sources or headers.`] };
    } finally {
      // Ninja and make would build everything again, so they sit this out and get their times back.
      for (const [file, time] of files) Deno.utimeSync(file, time, time);
    }
  },
}];
