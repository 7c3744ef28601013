import type { Builder } from "../env/types.ts";
import { define, requireFileTarget } from "./define.ts";
import { compileSources } from "./object.ts";

export const library: Builder = define({
  name: "Library",
  setup(step) {
    requireFileTarget(step);
    step.node.archives = true;
    compileSources(step, false);
  },
  describe: (step) => `Building static library archive ${step.target}`,
  command: "${ARCMD}",
});
