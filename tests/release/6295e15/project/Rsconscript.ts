import { configure, customCheck, env, install, param, phony, task, variant } from "rscons";

const fast = variant("fast", { default: false });

configure({ params: param("flavour", "plain", true, "The flavour") }, () => {
  customCheck("Checking the probe", (op) => {
    op.storeParse(op.test(["tools/probe"]).stdout);
    op.complete(true);
  });
});

const e = env((e) => {
  const join = ["tools/join", "${_TARGET}", "${_SOURCES}"];
  e.vars.CCCMD = ["tools/compile", "${_TARGET}", "${_DEPFILE}", "${_SOURCES}", "-Iinclude", "${CPPFLAGS}"];
  e.vars.LDCMD = e.vars.ARCMD = join;
  const app = e.Program("^/app", ["src/main.c", e.Library("^/libutil.a", "src/util.c")]);
  e.Command("notes.txt", "notes.in", { CMD: join });
  e.Command(phony("check"), app, { CMD: "tools/probe > /dev/null" });
  e.Copy("^/share", "data");
  e.addBuilder({
    name: "Stamp",
    key: (step) => step.expand("${configure:flavour}"),
    run: (step) => Deno.writeTextFileSync(step.target, step.expand("${configure:flavour}")),
  })("^/stamp");
});

install(() => {
  e.Install("${prefix}/bin/", "^/app");
  e.Install("${prefix}/share", "data");
  e.InstallDirectory("${prefix}/var");
});

task("show", () => console.log(fast, e.expand("${prefix} ${configure:flavour} ${CPPDEFINES}")));
