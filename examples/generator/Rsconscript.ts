// A code generator that is built first, and then run by a builder of the script's own: `rscons run`.
import { type Builder, env, sh, task } from "rscons";

const host = env("host", (e) => e.Program("^/make_enum", "tools/make_enum.c"));

const enumHeader: Builder = {
  name: "EnumHeader",
  describe: (step) => `Generating ${step.target}`,
  // The step waits for the program that it runs, and runs again when that changes.
  command: [host.expand("^/make_enum${PROGSUFFIX}"), "${_SOURCES}", "${_TARGET}"],
};

const app = env("app", (e) => {
  const EnumHeader = e.addBuilder(enumHeader);
  EnumHeader("^/colors.h", "src/colors.txt");
  e.vars.CPPPATH.push(e.buildRoot);
  e.Program("^/colors", "src/main.c");
});

task("run", { desc: "List the colors" }, () => sh(app.expand("^/colors")));
