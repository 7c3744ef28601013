// The file helpers of a build script. Each follows the shell command that it is named after.
export { cp, cpLr, cpR, installFile, mv } from "./copy.ts";
export {
  dateOf,
  FOLDER_OPTIONS,
  type FolderOptions,
  mkdir,
  mkdirP,
  touch,
  TOUCH_OPTIONS,
  type TouchOptions,
} from "./create.ts";
export { ln, lnS, lnSf } from "./link.ts";
export { chmod, chmodR, chown, chownR } from "./permissions.ts";
export { rm, rmdir, rmF, rmR, rmRf } from "./remove.ts";
