import { printing } from "../builders/sources.ts";
import { assert, assertEquals, assertMatch, assertStringIncludes, e2e, type Project } from "../support/mod.ts";
import { calling, dynamicEntries, linkText } from "./support.ts";

const SOURCES = { ...calling({ top: "low", low: "" }), "main.c": printing("top()", "int top(void);") };

function writeProject(p: Project, installs: string, vars = "{}") {
  p.write(SOURCES);
  p.script(`env((e) => {
    const low = e.SharedLibrary("^/private/low", "low.c");
    const top = e.SharedLibrary("^/top", "top.c", { SHLIBVERSION: "1.2.3" }).uses(low);
    const app = e.Program("^/out/app", "main.c", ${vars}).uses(top);
    ${installs}
  });`);
}

const modeOf = (p: Project, path: string) => (Deno.statSync(p.path(path)).mode! & 0o7777).toString(8);

e2e("installed files find each other by relative ways, and hold no path into the build", async (p) => {
  writeProject(
    p,
    `install(() => {
      e.Install("\${bindir}/", app);
      e.Install("\${libdir}/", top);
      e.Install("\${libdir}/own/", low);
      e.Install("\${prefix}/libexec/deep/other", e.Copy("^/copied", app));
    });`,
    `{ LDFLAGS: "-Wl,-Map=build/app.map" }`,
  );
  await p.ok("configure", "--prefix=inst", "--libdir=lib64", "default");
  await p.ok("-n", "install");
  assert(!p.exists("inst"));
  await p.ok("install");
  assertEquals((await p.ok("install")).stdout, "");
  const names = ["libtop.so", "libtop.so.1", "libtop.so.1.2.3", "own/liblow.so"];
  assertEquals(p.list("inst"), ["bin/app", ...names.map((name) => `lib64/${name}`), "libexec/deep/other"]);
  assertEquals(linkText(p, "inst/lib64/libtop.so"), "libtop.so.1");
  assertEquals(await dynamicEntries(p, "inst/bin/app", "RUNPATH"), ["$ORIGIN/../lib64"]);
  assertEquals(await dynamicEntries(p, "inst/lib64/libtop.so", "RUNPATH"), ["$ORIGIN/own"]);
  for (const name of p.list("inst")) assert(!/build\/|private/.test(p.read(`inst/${name}`)), name);

  await p.exec("cp", "-a", "inst", "../elsewhere");
  await p.ok("uninstall", "distclean");
  assert(!p.exists("inst"));
  for (const app of ["bin/app", "libexec/deep/other"]) assertEquals(await p.exec(`../elsewhere/${app}`), "2\n");
});

e2e("a program finds a library that a later action installs, or that is installed with its folder", async (p) => {
  writeProject(
    p,
    `install(() => void e.Install("\${bindir}/", app));
    install(() => {
      e.Install("\${libdir}/app/", top);
      e.Install("\${libdir}/rest", "^/private");
    });`,
  );
  await p.ok("configure", "--prefix=inst", "install");
  p.remove("build");
  assertEquals(await p.exec("inst/bin/app"), "2\n");
});

e2e("a run path is left out for the loader's own folders, and INSTALL_RPATH takes its place", async (p) => {
  const long = `/opt/${"long/".repeat(100)}lib`;
  writeProject(
    p,
    `const plain = e.Program("^/plain", ["main.c", "top.c", "low.c"], { direct: true, INSTALL_RPATH: "$ORIGIN/plugins" });
    const shell = e.Program("^/shell", ["main.c", top], { LDCMD: "\${CC} -o \${_TARGET} \${LDFLAGS} \${_SOURCES}" });
    install(() => {
      e.Install("\${bindir}/", [app, plain, shell]);
      e.Install("\${bindir}/given", app, { INSTALL_RPATH: ["${long}", "$ORIGIN"] });
      e.Install("\${libdir}/", [top, low]);
    });`,
  );
  await p.ok("configure", "--prefix=/usr", "install", { env: { DESTDIR: p.path("stage") } });
  const runPath = (path: string) => dynamicEntries(p, `stage/usr/${path}`, "RUNPATH");
  assertEquals(await Promise.all(["bin/app", "bin/shell", "lib/libtop.so"].map(runPath)), [[], [], []]);
  assertEquals([await runPath("bin/plain"), await runPath("bin/given")], [["$ORIGIN/plugins"], [`${long}:$ORIGIN`]]);
  assertEquals(p.list("stage/usr/bin"), ["app", "given", "plain", "shell"]);
});

e2e("programs, libraries and new folders get their usual modes whatever the umask, and can be stripped", async (p) => {
  writeProject(
    p,
    `const archive = e.Library("^/libtop.a", "top.c");
    install(() => {
      e.Install("\${bindir}/", app);
      e.Install("\${libdir}/", [top, low, archive]);
      e.Install("\${datadir}/kept", "secret");
      e.Install("\${datadir}/given", "secret", { INSTALL_MODE: Deno.env.get("MODE") ?? "640" });
    });`,
  );
  p.write({ secret: "" });
  Deno.chmodSync(p.path("secret"), 0o600);
  await p.exec("sh", "-c", 'umask 077 && exec "$@"', "sh", ...p.command, "configure", "--prefix=inst", "install");
  const paths = ["", "lib", "bin/app", "lib/libtop.so", "lib/libtop.a", "share/kept", "share/given"];
  assertEquals(paths.map((path) => modeOf(p, `inst/${path}`)).join(" "), "755 755 755 755 644 600 640");

  const hasSymbols = async (path: string) => (await p.exec("readelf", "-S", path)).includes(".symtab");
  await p.ok("install", "--strip");
  assertEquals(await Promise.all(["inst/bin/app", "inst/lib/liblow.so", "build/out/app"].map(hasSymbols)), [
    false,
    false,
    true,
  ]);
  assertEquals([await p.exec("inst/bin/app"), modeOf(p, "inst/bin/app")], ["2\n", "755"]);
  await p.ok("install", { env: { MODE: "0444" } });
  assertEquals([await hasSymbols("inst/bin/app"), modeOf(p, "inst/share/given")], [true, "444"]);
  const { stderr } = await p.fails("install", { env: { MODE: "rw" } });
  assertMatch(stderr, /Rsconscript.ts:10: .*INSTALL_MODE/);
  assertStringIncludes(stderr, 'like "644"');
});

e2e("a target that is one of configure's folders is a folder, with no slash and before it exists", async (p) => {
  p.write({ tool: "" });
  p.script(`env((e) => install(() => {
    e.Install("\${bindir}", "tool");
    e.Install("\${datadir}", "tool", { datadir: "inst/own" });
  }));`);
  await p.ok("configure", "--prefix=inst", "install");
  assertEquals(p.list("inst"), ["bin/tool", "own"]);
});
