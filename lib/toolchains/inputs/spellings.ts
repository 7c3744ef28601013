import { nameOf, parentOf } from "../../system/fs/paths.ts";
import { realPathOf } from "../known_tools.ts";
import { shebangOf } from "../scripts.ts";

/** clang takes its language and its target from the name that it is started with. */
const PLAIN_NAMES = [/^(?:cc|gcc|clang)(?:-[\d.]+)?$/, /^(?:c|g|clang)\+\+(?:-[\d.]+)?$/];

/**
 * Whether two paths are one file to a command. A link to a program counts only for a compiler and its like: an
 * interpreter or a script may go by the folder of the link, as a Python environment does.
 */
export function isSameInput(before: string, now: string, isTool: boolean): boolean {
  const names = [nameOf(before), nameOf(now)], real = realPathOf(now);
  if (realPathOf(before) !== real) return false;
  if (names[0] === names[1] && realPathOf(parentOf(before)) === realPathOf(parentOf(now))) return true;
  if (!isTool || shebangOf(real)) return false;
  const ignoresName = /g(?:cc|\+\+|dc)(?:-[\d.]+)?$/.test(real);
  return names[0] === names[1] || ignoresName || PLAIN_NAMES.some((plain) => names.every((name) => plain.test(name)));
}
