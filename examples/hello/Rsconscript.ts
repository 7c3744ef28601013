import { env, glob, param, sh, task } from "rscons";

const app = env((e) => {
  e.vars.CCFLAGS.push("-O2", "-Wall");
  e.Program("^/hello", glob("src/*.c", "src/*.cpp"));
});

task("run", { desc: "Build and run", params: param("name", "world", true, "Whom to greet") }, (_task, params) => {
  sh(app.expand("^/hello"), params.name);
});
