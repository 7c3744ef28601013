import { join } from "../../../lib/system/std/path.ts";
import { temporaryFolder } from "../../shared/files.ts";
import { exists } from "../../shared/paths.ts";
import type { Row } from "../bench.ts";
import { type Sample, settle, warmUp } from "../measure.ts";
import { Observed } from "../observed.ts";
import { editOneSource } from "../synthetic_tree.ts";

export const WATCH_ROWS: Row[] = [{
  name: "watch-1k",
  work: "From a save to the compiler's start under --watch, 1,000 sources",
  async run(bench) {
    const tree = await bench.synthetic(1000);
    const rscons = await bench.rscons(tree, "rscons --watch");
    await warmUp([rscons]);
    using folder = temporaryFolder();
    const started = join(folder.path, "started");
    await using watcher = new Observed({ ...rscons, command: [...rscons.command, "-w"] }, { FAKECC_STARTED: started });
    const program = join(tree.dir, "build", tree.program);
    const readProgram = () => exists(program) ? Deno.readTextFileSync(program) : "";

    async function save(): Promise<Sample> {
      const before = readProgram();
      const saved = Date.now();
      editOneSource(tree);
      await watcher.until(() => ![before, ""].includes(readProgram()), 60_000);
      await settle();
      return { ms: Number(Deno.readTextFileSync(started)) - saved, peakMb: watcher.peakMb };
    }

    // This one meets the watcher while it starts.
    await save();
    const samples: Sample[] = [];
    while (samples.length < bench.rounds(5)) samples.push(await save());
    return { timings: [{ name: rscons.name, samples }] };
  },
}];
