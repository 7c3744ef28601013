// The file helpers of a build script. Each follows the shell command that it is named after.
export { cp, cpLr, cpR, installFile, mv } from "./file_ops/copy.ts";
export { mkdir, mkdirP, touch } from "./file_ops/create.ts";
export { ln, lnS, lnSf } from "./file_ops/link.ts";
export { chmod, chmodR, chown, chownR } from "./file_ops/permissions.ts";
export { rm, rmdir, rmF, rmR, rmRf } from "./file_ops/remove.ts";
