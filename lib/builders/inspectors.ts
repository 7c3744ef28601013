import type { Builder } from "../env/types.ts";
import { briefSources, define, requireSources } from "./define.ts";

/** A builder whose target is what a tool prints. */
function inspector(name: string, verb: string, command: string): Builder {
  return define({
    name,
    setup(step) {
      requireSources(step);
      step.redirection = { stdout: step.target };
    },
    describe: (step) => `${verb} ${briefSources(step)} => ${step.target}`,
    command,
  });
}

export const disassemble: Builder = inspector("Disassemble", "Disassembling", "${DISASM_CMD}");
export const size: Builder = inspector("Size", "Size", "${SIZECMD}");
