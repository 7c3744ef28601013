import { RsconsError } from "../../system/errors.ts";
import { absolutePath, childOf, workingFolder } from "../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../system/fs/stat.ts";
import { platform } from "../../system/platform.ts";

/** The names of a build script, in the order sought. */
export const SCRIPT_NAMES: readonly string[] = ["Rsconscript.ts", "Rsconscript.js", "Rsconscript"];

export function scriptNameIn(folder: string): string | undefined {
  return SCRIPT_NAMES.find((name) => ![FileKind.Absent, FileKind.Folder].includes(kindOf(childOf(folder, name))));
}

/** The absolute path of the script given with `-f`, or else of the one in the working directory. */
export function findScript(given: string | undefined): string {
  const folder = workingFolder();
  if (given !== undefined) {
    const kind = kindOf(given);
    if (kind === FileKind.Absent) throw new RsconsError(`Cannot find the script ${given}.`);
    if (kind === FileKind.Folder) throw new RsconsError(`${given} is a folder, not a script. To build there, use -C.`);
    return absolutePath(platform.slashed(given), folder);
  }
  const name = scriptNameIn(folder);
  if (name) return childOf(folder, name);
  throw new RsconsError(
    `Cannot find ${SCRIPT_NAMES.slice(0, -1).join(", ")} or ${SCRIPT_NAMES.at(-1)} in ${folder}.\n` +
      "Name a script with -f, or start a project with --init.",
  );
}
