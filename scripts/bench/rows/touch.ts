import { join } from "../../../lib/system/std_path.ts";
import { temporaryFolder } from "../../shared/files.ts";
import type { Row } from "../bench.ts";
import type { Contender } from "../contender.ts";
import { race, runOnce, settle, warmUp } from "../measure.ts";

function touch(path: string): void {
  if (!Deno.statSync(path).isDirectory) return Deno.utimeSync(path, new Date(), new Date());
  for (const { name } of Deno.readDirSync(path)) touch(join(path, name));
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
    // Ninja and make would build everything again, so they sit this out and keep their tree.
    const tree = await bench.synthetic(10_000, "touched");
    const rscons = await bench.rscons(tree);
    await warmUp([rscons]);
    const beforeRound = () => {
      for (const name of ["include", "src", "main.c", "Rsconscript.ts"]) touch(join(tree.dir, name));
      return settle();
    };
    const timings = await race([rscons], { rounds: bench.rounds, beforeRound, steps: 0 });
    return { timings, notes: [`No step ran. The next run opened ${countSourcesOpened(rscons)} sources or headers.`] };
  },
}];
