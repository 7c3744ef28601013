import { RsconsError } from "../../../system/errors.ts";
import { wrongArgument } from "../../../system/expect.ts";
import { FileKind, kindOf } from "../../../system/fs/stat.ts";
import { runForeground } from "../../../system/process/foreground.ts";
import { walkSync } from "../../../system/std/fs.ts";
import { parseMode } from "./mode.ts";
import { forEachPath, pathList, type Paths } from "./operands.ts";

function changeModes(helper: string, mode: number | string, paths: Paths, recursive: boolean): void {
  const change = parseMode(mode);
  if (!change) throw wrongArgument(helper, `a mode such as 0o755, "755" or "u+x,go-w"`, mode);
  forEachPath(helper, "change the mode of", paths, (top) => {
    const changeMode = (path: string): void => {
      const { mode, isDirectory } = Deno.statSync(path);
      Deno.chmodSync(path, change((mode ?? 0o666) & 0o7777, isDirectory));
    };
    if (!recursive || kindOf(top) !== FileKind.Folder) return changeMode(top);
    // The walk gives a folder before it reads it, so one that has just been made readable is entered.
    for (const { path } of walkSync(Deno.realPathSync(top), { includeSymlinks: false })) changeMode(path);
  });
}

/** Sets the mode of files, like `chmod`: `0o755`, `"755"` or `"u+x,go-w"`. */
export function chmod(mode: number | string, paths: Paths): void {
  changeModes("chmod", mode, paths, false);
}

/** As {@link chmod}, with all that is inside folders, like `chmod -R`. Links inside are left alone. */
export function chmodR(mode: number | string, paths: Paths): void {
  changeModes("chmodR", mode, paths, true);
}

type Owner = number | string | null;

const PATHS_PER_COMMAND = 100;

/** Deno can neither look up a name nor change a link's owner, so the system's own command does the work. */
function changeOwners(helper: string, user: Owner, group: Owner, paths: Paths, flags: string[]): void {
  for (const owner of [user, group]) {
    const valid = typeof owner === "string" ? /^[^:\0]+$/.test(owner) : Number.isInteger(owner ?? 0) && owner! >= 0;
    if (!valid) throw wrongArgument(helper, "a name, a number or null for the user and the group", owner);
  }
  const list = pathList(helper, paths);
  if (user === null && group === null) return;
  const owners = `${user ?? ""}${group === null ? "" : `:${group}`}`;
  for (let i = 0; i < list.length; i += PATHS_PER_COMMAND) {
    const command = ["chown", ...flags, "--", owners, ...list.slice(i, i + PATHS_PER_COMMAND)];
    const { failure, stderr } = runForeground(command, { capture: "both" });
    if (failure) throw new RsconsError(`${helper}: ${stderr.trim().replace(/^\S*chown: /, "") || failure}.`);
  }
}

/** Sets the owner and group of files, by name or number, like `chown`. `null` leaves one as it is. */
export function chown(user: number | string | null, group: number | string | null, paths: Paths): void {
  changeOwners("chown", user, group, paths, []);
}

/** As {@link chown}, with all that is inside folders, like `chown -R`. Links are not followed. */
export function chownR(user: number | string | null, group: number | string | null, paths: Paths): void {
  changeOwners("chownR", user, group, paths, ["-R"]);
}
