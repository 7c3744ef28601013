import type { Builder } from "../../env/types.ts";
import { briefSources, define, requireSources } from "../define.ts";

export const preprocess: Builder = define({
  name: "Preprocess",
  traits: { readsHeaders: true },
  setup(step) {
    requireSources(step);
    const isCxx = step.expandList("${CXXSUFFIX}").some((suffix) => step.sources[0].endsWith(suffix));
    step.vars._PREPROCESS_CC ??= isCxx ? "${CXX}" : "${CC}";
    step.vars._PREPROCESS_DEPGEN ??= isCxx ? "${CXXDEPGEN}" : "${CCDEPGEN}";
  },
  describe: (step) => `Preprocessing ${briefSources(step)} => ${step.target}`,
  command: "${CPP_CMD}",
});
