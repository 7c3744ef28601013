// A D program, for gdc or ldc2: `rscons run`, or `DC=ldc2 rscons run`.
import { checkDCompiler, checkDImport, configure, env, glob, sh, task } from "rscons";

configure(() => {
  checkDCompiler();
  checkDImport("core.stdc.stdio");
});

const app = env((e) => {
  e.vars.D_IMPORT_PATH.push("src");
  // Importers see interfaces, so a change to a function's body recompiles one module.
  e.vars.D_PRECOMPILE = true;
  e.Program("^/primes", glob("src/**/*.d"));
});

task("run", { desc: "Print the primes below 30" }, () => sh(app.expand("^/primes")));
