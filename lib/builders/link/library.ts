import type { Builder } from "../../env/types.ts";
import { compileSources } from "../compile/object.ts";
import { define, requireFileTarget } from "../define.ts";

export const library: Builder = define({
  name: "Library",
  traits: { archives: true },
  setup(step) {
    requireFileTarget(step);
    compileSources(step, false);
  },
  describe: (step) => `Building static library archive ${step.target}`,
  command: "${ARCMD}",
});
