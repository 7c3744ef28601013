import type { Builder } from "../env/types.ts";
import { define } from "./define.ts";

export const barrier: Builder = define({
  name: "Barrier",
  setup({ node, files, place }) {
    node.silent = true;
    node.outputs = [];
    if (files.isPath(node.target)) node.target = place.claimPhony(node.label);
  },
});
