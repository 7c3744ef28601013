import type { Environment, Step } from "rscons";

// The archives end in this shared library, and its users see nothing of them.
export default (e: Environment, table: Step, format: Step) =>
  e.SharedLibrary("^/words", "words.c", { SHLIBVERSION: "1.0.0" }).exports({ CPPPATH: "include" }).uses(table, format);
