import * as r from "rscons";

r.projectName("released");
r.autoconf(true);
r.variantGroup("mode", () => {
  r.variant("debug");
  r.variant("release", { default: false, key: "rel" });
});

r.configure({ params: [r.param("greeting", "hello", true, "The greeting")] }, (_task, { greeting }) => {
  r.checkCCompiler("gcc");
  r.checkCxxCompiler();
  r.checkCHeader("stdio.h", { setDefine: "HAVE_STDIO" });
  r.checkCxxHeader("absent.hpp", { fail: false, onFail: "no absent.hpp" });
  r.checkLib("m", { use: "math" });
  r.checkProgram("sh");
  r.checkCfg({ program: "echo", args: ["-DFROM_CFG=2"] });
  r.customCheck("Checking the greeting", (op) => {
    op.storeAppend({ CPPDEFINES: [`GREETING="${greeting}"`] });
    op.complete(op.test(["true"]).code === 0, { successMessage: greeting });
  });
});

r.addLanguage({ suffix: ".cx", command: ["${CC}", "-xc", "-c", "-o", "${_TARGET}", "${_SOURCES}"] });
r.defaultVars.BANNER = "banner";
r.defaultBuilders.push({
  name: "Join",
  key: (step) => step.expand("${BANNER}"),
  describe: (step) => `Joining ${step.target}`,
  async run(step) {
    step.discovered("src/extra.txt");
    await step.exec(["cat", ...step.sources, "src/extra.txt"], { stdout: step.target });
  },
});

r.withVariants(() => {
  r.env({ name: "app", use: "math", jobs: 2, echo: "short" }, (e) => {
    e.mergeFlags(r.variant("debug") ? "-g -DMODE=1" : "-O2 -DMODE=2");
    e.vars.CPPPATH.push("^/gen");
    e.addBuildHook((step) => {
      if (step.sources[0] === "src/hooked.c") step.vars.CPPDEFINES.push("HOOKED=3");
    });
    e.addPostBuildHook((step) => {
      if (step.builder === "Program") e.Size("^/size.txt", step);
    });
    e.Command("^/gen/made.h", [], { CMD: "echo '#define MADE 4' > ${_TARGET}", CMD_DESC: "Making" });
    const archive = e.Library("^/libparts.a", ["src/hooked.c", "src/other.cx"]);
    e.SharedLibrary("^/plugin", "src/plugin.cpp");
    e.Preprocess("^/main.i", "src/main.c");
    e.Program("^/app", ["src/main.c", archive]).depends("src/extra.txt");
  });
});

// These names are the script's own, whatever a later release gives them to.
const tools = r.env("tools", (e) => {
  const copy = { command: ["cp", "${_SOURCES}", "${_TARGET}"] };
  for (const name of ["Write", "Template", "Test", "Objcopy"]) {
    e.addBuilder({ name, ...copy })(`^/${name}`, "src/extra.txt");
  }
  e.vars.bindir = "mine";
  e.builder("Join")("^/${bindir}.txt", "src/hooked.c");
  e.barrier();
  e.Directory("^/empty");
  e.Copy("^/copies/", r.glob("src/*.{txt,cx}"));
  e.Barrier(r.phony("all"), "^/mine.txt");
});

r.namespace("files", () => {
  r.task("shuffle", { autoconf: false }, () => {
    r.mkdirP("tmp/a");
    r.cd("tmp", () => {
      r.touch("a/x");
      r.cpR("a", "b");
      r.mv("b/x", "y");
      r.lnS("y", "z");
      r.chmod("u+x", "y");
      r.rmRf("a");
    });
    console.log(r.glob("tmp/*").join(" "));
  });
});

r.task("test", { desc: "Run it", params: r.param("filter", "all", true, "Which") }, async (task, { filter }) => {
  await task.needs("files:*");
  const app = r.getEnv(r.variantEnabled("release") ? "app-rel" : "app-debug").expand("^/app");
  console.log(filter, r.sh([app, ...task.args], { capture: true }).stdout);
});

r.install(() => void tools.Install("${prefix}/share/", "^/mine.txt"));
