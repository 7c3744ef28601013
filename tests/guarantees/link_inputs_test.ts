// What a link reads although its command does not name it.
import { dirname } from "../../lib/system/std/path.ts";
import { MOUNTS } from "./mounts.ts";
import { appScript, archive, assertBuilds, assertEquals, assertIdle, assertNotices, CALLS_F, e2e } from "./support.ts";
import { printing, type Project, value } from "./support.ts";

const f = (p: Project, n: number) => p.write({ "lib/f.c": `int f(void) { return ${n}; }\n` });

async function ldcImports(p: Project): Promise<string> {
  p.write({ "../empty.d": "" });
  return /\((.*)\/object\.d\)/.exec(await p.exec("ldc2", "-v", "-o-", "../empty.d"))![1];
}

for (const compiler of ["gcc", "clang"]) {
  e2e(`a start file that ${compiler} adds is followed`, { tools: [compiler] }, async (p) => {
    const real = (await p.exec("gcc", "-print-file-name=crti.o")).trim();
    const startFile = (n: number) => (f(p, n), p.exec("gcc", "-r", "-o", "tools/crti.o", real, "lib/f.c"));
    p.write({ "src/main.c": CALLS_F, "tools/keep": "" });
    await startFile(1);
    appScript(p, `e.vars.CC = "${compiler}"; e.vars.LDFLAGS.push("-Btools/")`);
    await assertNotices(p, () => startFile(2));
  });

  e2e(`a library that ${compiler} adds is followed when it is hidden or changed`, { tools: [compiler] }, async (p) => {
    p.write({ "src/main.c": CALLS_F });
    await archive(p, "a/libf.a", 1);
    await archive(p, "b/libf.a", 2);
    const real = (await p.exec("gcc", "-print-libgcc-file-name")).trim();
    p.write({ "late/libgcc.a": `INPUT(a/libf.a ${real})\n` });
    appScript(p, `e.vars.CC = "${compiler}"; e.vars.LIBPATH.push("early", "late")`);
    await assertNotices(p, () => p.write({ "early/libgcc.a": `INPUT(b/libf.a ${real})\n` }));
    await archive(p, "b/libf.a", 3);
    await assertBuilds(p, 3);
  });
}

e2e("a library that the driver adds to a direct build is followed", async (p) => {
  p.write({ "main.c": CALLS_F, specs: "*lib:\n+ private/libf.a\n" });
  await archive(p, "private/libf.a", 1);
  p.script(`env((e) => e.Program("^/app", "main.c", { direct: true, LDFLAGS: ["-specs=specs"] }));`);
  await assertNotices(p, () => archive(p, "private/libf.a", 2));
});

e2e("a library in a folder that only the compiler knows is followed", async (p) => {
  p.write({ "src/main.c": CALLS_F, specs: "*link:\n+ -Lprivate\n" });
  await archive(p, "private/libf.a", 1);
  appScript(p, `e.vars.LDFLAGS.push("-specs=specs"); e.vars.LIBS.push("f")`);
  await assertNotices(p, () => archive(p, "private/libf.a", 2));
});

for (const direct of [false, true]) {
  e2e(`a library that ldc2 adds is followed${direct ? " in a direct build" : ""}`, { tools: ["ldc2"] }, async (p) => {
    p.write({
      "main.d": `extern (C) int f(); extern (C) int printf(const char *, ...);
        extern (C) int main() { printf("%d", f()); return 0; }`,
      "ldc2.conf": `default: { switches = ["-defaultlib=f,druntime-ldc", "-link-defaultlib-shared=false"];
        post-switches = ["-I${await ldcImports(p)}"]; lib-dirs = ["early -one", "late"]; };`,
    });
    await archive(p, "late/libf.a", 1);
    p.script(`env((e) => {
      e.vars.DC = "ldc2";
      e.Program("^/app", "main.d", { direct: ${direct} });
    });`);
    await assertNotices(p, () => archive(p, "late/libf.a", 2));
    await archive(p, "early -one/libf.a", 3);
    await assertBuilds(p, 3);
    assertEquals(p.list().filter((name) => name.includes("%s")), []);
  });
}

e2e("a new library in a folder of the system's that hides one which the driver adds is noticed", MOUNTS, async (p) => {
  const folder = Deno.realPathSync(dirname((await p.exec("gcc", "-print-libgcc-file-name")).trim()));
  const libc = Deno.realPathSync((await p.exec("gcc", "-print-file-name=libc.so")).trim());
  await p.exec("cp", "-a", folder, "../gcc");
  p.command = ["unshare", "-Urm", "sh", "-c", `mount --bind ../gcc "$0" && exec "$@"`, folder, ...p.command];
  p.write({
    "src/main.c": printing('int atoi(const char *);\n#define VALUE atoi("1")'),
    "../atoi.c": "int atoi() { return 2; }",
  });
  await p.exec("gcc", "-c", "-o", "../atoi.o", "../atoi.c");
  appScript(p);
  await assertNotices(p, () => p.write({ "../gcc/libc.so": `INPUT(${p.path("../atoi.o")} ${libc})\n` }));
});

e2e("a compiler that is a script is run for its steps only", async (p) => {
  p.write({ "src/main.c": printing(value(1)), "my-gcc": `#!/bin/sh\necho >> ../calls\nexec gcc "$@"\n` });
  appScript(p, `e.vars.CC = "./my-gcc"`);
  await assertBuilds(p, 1);
  assertEquals(p.read("../calls"), "\n\n");
});

for (
  const [name, program] of Object.entries({
    "as a source": `e.Program("^/app", ["main.c", "^/libf.a"])`,
    "through -l": `e.Program("^/app", "main.c", { LIBS: ["f"], LIBPATH: ["^/"] })`,
  })
) {
  e2e(`a member of a thin archive that is linked ${name} is followed`, async (p) => {
    p.write({ "main.c": CALLS_F });
    f(p, 1);
    p.script(`env((e) => { ${program}; e.Library("^/libf.a", "lib/f.c", { ARFLAGS: ["rcsT"] }); });`);
    await assertNotices(p, () => f(p, 2));
  });
}

e2e("a source dropped from a thin archive is dropped from the link", async (p) => {
  p.write({
    "src/main.c": CALLS_F,
    "lib/a.c": "int f(void) { return 1; }\n",
    "lib/b.c": "int f(void) { return 2; }\n",
  });
  appScript(p, `e.vars.LIBS.push("build/libf.a"); e.Library("^/libf.a", glob("lib/*.c"), { ARFLAGS: ["rcsT"] })`);
  await assertNotices(p, () => p.remove("lib/a.c"));
});

e2e("a member of a thin archive from elsewhere is followed", async (p) => {
  const member = (n: number) => (f(p, n), p.exec("gcc", "-c", "-o", "lib/a member.o", "lib/f.c"));
  p.write({ "src/main.c": CALLS_F });
  await member(1);
  await p.exec("ar", "rcsT", "lib/libf.a", "lib/a member.o");
  appScript(p, `e.vars.LIBS.push("lib/libf.a")`);
  await assertNotices(p, () => member(2));
  await assertIdle(p);
});
