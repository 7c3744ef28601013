import type { Environment, Step } from "rscons";

export default (e: Environment, base: Step) =>
  e.Library("^/libformat.a", "format.c").exports({ CPPPATH: "include" }, base);
