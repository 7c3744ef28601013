// A program that links a library which has a build script of its own: `rscons run`.
import { buildDir, clean, defaultTask, distclean, env, rscons, sh, task } from "rscons";

task("library", { desc: "Build the library" }, () => rscons("checksum"));

// Steps declared in a task are built after its dependencies.
defaultTask({ depends: "library" }, () => {
  env((e) => {
    e.vars.CPPPATH.push("checksum");
    e.Program("^/sum", ["main.c", "checksum/build/libchecksum.a"]);
  });
});

task("run", { desc: "Print a checksum", depends: "default" }, () => sh(`${buildDir()}/sum`, "Wikipedia"));

clean(() => rscons("checksum", "clean"));
distclean(() => rscons("checksum", "distclean"));
