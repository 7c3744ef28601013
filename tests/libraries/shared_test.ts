import { printing } from "../builders/sources.ts";
import { assert, assertEquals, e2e } from "../support/mod.ts";
import { calling, dynamicEntries, linkText } from "./support.ts";

const SOURCES = { ...calling({ top: "low", low: "" }), "main.c": printing("top()", "int top(void);") };

e2e(
  "a versioned library has its soname and links, and a program finds it from anywhere and after a move",
  async (p) => {
    p.write(SOURCES);
    const script = (version: string) =>
      p.script(`env((e) => {
      const low = e.SharedLibrary("^/a,b/low", "low.c", { SOVERSION: 0 });
      const top = e.SharedLibrary("^/lib/top", "top.c", { SHLIBVERSION: "${version}" }).uses(low);
      e.Program("^/bin/app", "main.c").uses(top);
      e.Program("by_name", "main.c", { LIBS: "top", LIBPATH: "^/lib" });
    });`);
    script("1.2.3");
    await p.ok("-t", "build/bin/app");
    assertEquals(await p.exec(p.path("build/bin/app"), { cwd: "/" }), "2\n");
    assertEquals((await p.ok()).lines, ["Linking by_name"]);
    assertEquals(["so", "so.1"].map((end) => linkText(p, `build/lib/libtop.${end}`)), [
      "libtop.so.1",
      "libtop.so.1.2.3",
    ]);
    assertEquals(await dynamicEntries(p, "build/lib/libtop.so.1.2.3", "SONAME"), ["libtop.so.1"]);
    assertEquals(await dynamicEntries(p, "build/a,b/liblow.so.0", "SONAME"), ["liblow.so.0"]);

    Deno.renameSync(p.dir, `${p.outside}/moved`);
    for (const app of ["build/bin/app", "by_name"]) {
      assertEquals(
        await p.exec(`../moved/${app}`.replace("..", p.outside), { cwd: "/" }),
        "2\n",
      );
    }
    assertEquals((await p.ok({ cwd: `${p.outside}/moved` })).stdout, "");
    Deno.renameSync(`${p.outside}/moved`, p.dir);

    script("2.0");
    p.write({ "top.c": "int top(void) { return 7; }\n" });
    await p.ok();
    assertEquals([await p.exec("build/bin/app"), await p.exec("./by_name")], ["7\n", "7\n"]);
    assertEquals((await p.ok()).stdout, "");
    await p.ok("clean");
    assert(!p.exists("build/lib"));
  },
);

e2e("a script's own soname wins, and this build's library wins over one on the script's run path", async (p) => {
  p.write({ ...SOURCES, "old/old.c": "int top(void) { return 0; }\n" });
  await p.exec("gcc", "-shared", "-o", "old/libmine.so.9", "old/old.c");
  p.script(`env((e) => {
    const top = e.SharedLibrary("^/top", ["top.c", "low.c"], { LDFLAGS: "-Wl,-soname=libmine.so.9" });
    e.Program("^/app", ["main.c", top], { LDFLAGS: "-Wl,-rpath,${p.path("old")}" });
  });`);
  await p.ok();
  assertEquals(await dynamicEntries(p, "build/libtop.so", "SONAME"), ["libmine.so.9"]);
  assertEquals(await p.exec("build/app"), "2\n");
});

e2e("a script that keeps versions and links itself builds as it says", async (p) => {
  p.write(SOURCES);
  p.script(`env((e) => {
    e.vars.SOVERSION = "4";
    const low = e.SharedLibrary("^/liblow.so.\${SOVERSION}", "low.c", { SHLD: "ld" });
    e.Command("^/liblow.so", low, { CMD: ["ln", "-s", "liblow.so.4", "\${_TARGET}"] });
    const top = e.SharedLibrary("^/top", ["top.c", low], { LDFLAGS: "-Wl,-soname,libtop.so.\${SOVERSION}" });
    const link = e.Command("^/libtop.so.4", top, { CMD: ["ln", "-s", "libtop.so", "\${_TARGET}"] });
    e.Program("^/app", ["main.c", top], { direct: true }).depends(link);
  });`);
  await p.ok();
  assertEquals(await dynamicEntries(p, "build/liblow.so.4", "SONAME"), ["liblow.so.4"]);
  assertEquals(await p.exec("build/app"), "2\n");
});

e2e("a run path holds where the build directory is a link", async (p) => {
  p.write({ ...SOURCES, "../far/away/.keep": "" });
  Deno.symlinkSync("../far/away", p.path("build"));
  p.script(`env((e) => e.Program("^/app", "main.c").uses(e.SharedLibrary("lib/top", ["top.c", "low.c"])));`);
  await p.ok();
  assertEquals(await p.exec("build/app"), "2\n");
});

for (const compiler of ["gdc", "ldc2"]) {
  e2e(`a program of ${compiler} finds a versioned library, built and installed`, { tools: [compiler] }, async (p) => {
    p.write({
      ...SOURCES,
      "low.d": "extern(C) int low() { return 1; }\n",
      "main.d":
        `extern(C) int top();\nextern(C) int printf(const char*, ...);\nvoid main() { printf("%d\\n", top()); }\n`,
    });
    p.script(`env((e) => {
      e.vars.DC = "${compiler}";
      const low = e.SharedLibrary("^/low", "low.d"), top = e.SharedLibrary("^/top", ["top.c", low], { SHLIBVERSION: "1.0" });
      const app = e.Program("^/app", "main.d").uses(top);
      install(() => void [e.Install("\${bindir}/", app), e.Install("\${libdir}/", [top, low])]);
    });`);
    await p.ok("configure", "--prefix=inst", "install");
    assertEquals(await p.exec("build/app"), "2\n");
    p.remove("build");
    assertEquals(await p.exec("inst/bin/app"), "2\n");
  });
}
