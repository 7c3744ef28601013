import type { Builder } from "../../env/types.ts";
import { define, requireFileTarget } from "../define.ts";

function directoryBuilder(name: string, installs: boolean): Builder {
  return define({
    name,
    traits: { folder: true, installs },
    setup: requireFileTarget,
    describe: (step) => `Creating directory ${step.target}`,
  });
}

export const directory: Builder = directoryBuilder("Directory", false);
export const installDirectory: Builder = directoryBuilder("InstallDirectory", true);
