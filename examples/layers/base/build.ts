import type { Environment } from "rscons";

export default (e: Environment) => e.Library("^/libbase.a", "entry.c").exports({ CPPPATH: "include" });
