import type { BuildStep } from "../env/build_step.ts";
import type { Builder } from "../env/types.ts";
import { absolutePath } from "../system/paths.ts";
import { platform } from "../system/platform.ts";
import { define, requireFileTarget } from "./define.ts";

/** Marks a step as one that installs, and moves the target that a script gave it under `DESTDIR`. */
export function setUpInstall(step: BuildStep): void {
  step.node.installs = true;
  const stage = step.node.parent ? "" : step.expand("${DESTDIR}") || Deno.env.get("DESTDIR");
  if (!stage) return;
  const path = absolutePath(step.target, step.files.root);
  step.retarget(`${stage}/${path.slice(platform.rootOf(path).length)}`);
}

function directoryBuilder(name: string, installs: boolean): Builder {
  return define({
    name,
    setup(step) {
      requireFileTarget(step);
      step.node.folder = true;
      if (installs) setUpInstall(step);
    },
    describe: (step) => `Creating directory ${step.target}`,
  });
}

export const directory: Builder = directoryBuilder("Directory", false);
export const installDirectory: Builder = directoryBuilder("InstallDirectory", true);
