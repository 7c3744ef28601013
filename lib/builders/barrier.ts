import { BarrierNames } from "../env/barrier_names.ts";
import type { Builder } from "../env/types.ts";
import { define } from "./define.ts";

export const barrier: Builder = define({
  name: "Barrier",
  setup({ node, files, place }) {
    node.silent = true;
    node.outputs = [];
    if (!files.isPath(node.target)) return;
    BarrierNames.of(place).add(node.target, node);
    node.target = place.claimPhony(node.label);
  },
});
