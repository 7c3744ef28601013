import { BarrierNames } from "../env/steps/barrier_names.ts";
import type { Builder } from "../env/types.ts";
import { define } from "./define.ts";

export const barrier: Builder = define({
  name: "Barrier",
  traits: { silent: true },
  setup({ node, files, scope }) {
    node.outputs = [];
    if (!files.isPath(node.target)) return;
    BarrierNames.of(scope).add(node.target, node);
    node.target = scope.claimPhony(node.label);
  },
});
