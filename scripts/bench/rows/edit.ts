import type { Row } from "../bench.ts";
import { race, warmUp } from "../measure.ts";
import { editOneSource } from "../synthetic_tree.ts";

export const EDIT_ROWS: Row[] = [{
  name: "edit-10k",
  work: "One source edited, 10,000 sources",
  async run(bench) {
    const tree = await bench.synthetic(10_000);
    const contenders = await bench.besideNinja(tree);
    await warmUp(contenders);
    const beforeRound = () => editOneSource(tree);
    // A compile, an archive and a link.
    return { timings: await race(contenders, { rounds: bench.rounds(25), beforeRound, steps: 3 }) };
  },
}];
