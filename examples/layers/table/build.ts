import type { Environment, Step } from "rscons";

// Its header includes base's, so it exports base. The hash function is its own affair.
export default (e: Environment, base: Step, hash: Step) =>
  e.Library("^/libtable.a", "table.c").exports({ CPPPATH: "include" }, base).uses(hash);
