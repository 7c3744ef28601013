// Four libraries and a program, each with a script in its own folder, and a dependency that CMake builds.
import { cd, checkCCompiler, configure, env, install } from "rscons";
import app from "./app/build.ts";
import base from "./base/build.ts";
import format from "./format/build.ts";
import table from "./table/build.ts";
import words from "./words/build.ts";

configure(() => {
  checkCCompiler();
});

env((e) => {
  e.vars.CCFLAGS.push("-O2", "-Wall");
  const hash = e.CMakeProject("^/hash", "vendor/hash", { libraries: "hash", defines: { HASH_BUILD_TOOL: false } });

  const libbase = cd("base", () => base(e));
  const libtable = cd("table", () => table(e, libbase, hash));
  const libformat = cd("format", () => format(e, libbase));
  const libwords = cd("words", () => words(e, libtable, libformat));
  const program = cd("app", () => app(e, libwords));

  install(() => {
    e.InstallPackage({ name: "words", version: "1.0.0", libraries: libwords, headers: "words/include" });
    e.Install("${bindir}/", program);
  });
});
