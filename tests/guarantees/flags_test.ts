// What flags mean for a link, and what they have the tools write.
import { appScript, archive, assert, assertBuilds, assertEquals, assertIdle, CALLS_F, e2e } from "./support.ts";
import { findTool, printing, type Project, value } from "./support.ts";

const PC = "Name: x\nDescription: x\nVersion: 1\n";

/** A library that nothing refers to, and that prints when it is linked. */
async function plugin(p: Project): Promise<void> {
  p.write({ "p.c": 'int printf(const char *, ...);\n__attribute__((constructor)) void plug(void) { printf("1"); }\n' });
  await p.exec("sh", "-c", "gcc -c p.c && ar rcs libplug.a p.o");
}

e2e(
  "a package's flags keep their order and their bytes, and its .pc files are followed",
  { tools: ["pkg-config"] },
  async (p) => {
    await plugin(p);
    p.write({
      "main.c": printing("#include <x.h>"),
      "josé/x.h": "",
      "x.pc": `${PC}Requires: y\nCflags: -Ijosé\nLibs: -L. -Wl,--whole-archive -lplug -Wl,--no-whole-archive -Qn\n`,
    });
    p.env.PKG_CONFIG_PATH = p.dir;
    p.script(`configure(() => { checkCfg({ package: "x" }); }); env((e) => e.Program("^/app", "main.c"));`);
    for (const n of [1, 2]) {
      p.write({ "y.pc": `${PC}Cflags: -DVALUE=${n}\n` });
      const { lines } = await p.ok("-v");
      assertEquals(await p.exec("build/app"), `1${n}`);
      assertEquals(lines.filter((line) => line.includes("-Qn")), [lines.at(-1)]);
    }
    await assertIdle(p);
  },
);

e2e("ldc2 links libraries between their options too", { tools: ["ldc2"] }, async (p) => {
  await plugin(p);
  p.write({ "main.d": "extern (C) int main() { return 0; }\n" });
  p.script(`env((e) => {
    e.vars.DC = "ldc2";
    e.mergeFlags("-mavx -Wl,--whole-archive libplug.a -Wl,--no-whole-archive -lm");
    e.Program("^/app", "main.d");
  });`);
  await assertBuilds(p, 1);
});

e2e("mergeFlags takes one library static, and gives a standard only to its language", async (p) => {
  p.write({
    "src/main.c": CALLS_F,
    "more.cc": "static_assert(__cplusplus == 201402);\n",
    "f.c": "int f(void) { return 2; }\n",
  });
  await archive(p, "lib/libf.a", 1);
  await p.exec("gcc", "-shared", "-o", "lib/libf.so", "f.c");
  appScript(
    p,
    `e.mergeFlags("-Werror -std=c++14 -std=c99 --coverage -Llib -Wl,-Bstatic -lf -Wl,-Bdynamic"); e.Object("^/more.o", "more.cc")`,
  );
  await assertBuilds(p, 1);
});

e2e(
  "the machine that mergeFlags names chooses the libraries of a link",
  { tools: ["arm-none-eabi-gcc"] },
  async (p) => {
    p.write({ "m.c": "int main(int n, char **v) { return __builtin_strlen(v[0]) / n; }\n" });
    p.script(`env((e) => {
    e.vars.CC = "arm-none-eabi-gcc";
    e.mergeFlags("-mcpu=cortex-m0 -mthumb -specs=nosys.specs");
    e.Program("^/a.elf", "m.c");
    e.Program("^/b.elf", "m.c", { direct: true });
  });`);
    await p.ok();
    for (const name of ["a", "b"]) {
      const attributes = await p.exec("arm-none-eabi-readelf", "-A", `build/${name}.elf`);
      assert(attributes.includes("Tag_CPU_arch: v6S-M") && !attributes.includes("ARM_ISA_use"), attributes);
    }
  },
);

e2e("the files that flags imply are remade and cleaned, also of an object that has to move", async (p) => {
  p.write({ "m.c": printing(value(1)) });
  p.script(`env((e) => {
    e.mergeFlags("-g -gsplit-dwarf -ftest-coverage -fstack-usage");
    e.vars.LDFLAGS.push("-Wl,-Map,\${_TARGET}.map");
    e.Program("^/a", "m.c");
    e.Program("^/b", "m.c", { CPPDEFINES: ["B"] });
  });`);
  await p.ok();
  const built = () => p.list("build").filter((path) => path[0] !== "." && !path.endsWith(".json")), all = built();
  const implied = all.filter((path) => /\.(dwo|gcno|su|map)$/.test(path));
  assertEquals(implied.length, 8);
  await assertIdle(p);
  for (const suffix of [".dwo", ".gcno", ".su", ".map"]) {
    p.remove(...implied.filter((path) => path.endsWith(suffix)).map((path) => `build/${path}`));
    await p.ok();
    assertEquals(built(), all, suffix);
  }
  await p.ok("clean");
  assertEquals(built(), []);
});

e2e(
  "an implied file that is never written, or that two links write, causes no work",
  { tools: ["clang"] },
  async (p) => {
    p.write({ "m.c": printing(value(1)) });
    p.script(`env((e) => {
    e.vars.CC = "clang";
    e.mergeFlags("-gsplit-dwarf -g0 -Wl,-Map=build/all.map");
    for (const name of ["^/a", "^/b"]) e.Program(name, "m.c");
  });`);
    await p.ok("-j1");
    assertEquals([p.exists("build/o/m.c.dwo"), p.exists("build/all.map")], [false, true]);
    await assertIdle(p);
    await p.ok("clean");
    assert(!p.exists("build/all.map"));
  },
);

e2e("an archive holds no times whatever ar's default, unless the script asks for them", async (p) => {
  p.write({ "a.c": "int a;\n", "bin/ar": `#!/bin/sh\nkeys=$1\nshift\nexec ${findTool("ar")} "U$keys" "$@"\n` });
  p.script(`env((e) => {
    e.Library("^/default.a", "a.c", { AR: "bin/ar", ARFLAGS: ["cru"] });
    e.Library("^/chosen.a", "a.c", { ARFLAGS: ["rcsU"] });
  });`);
  assertEquals((await p.ok()).stderr, "");
  const timeIn = (name: string) => /a\.c\.o\/ +(\d+)/.exec(p.read(`build/${name}.a`))![1];
  assertEquals(timeIn("default"), "0");
  assert(timeIn("chosen") !== "0");
});

e2e("a launcher for C is left out for D", { tools: ["ldc2"] }, async (p) => {
  p.write({
    "main.d": "extern (C) int main() { return 0; }\n",
    "c.c": "int c;\n",
    "../sccache": '#!/bin/sh\necho "$1" >> ../launched\nexec "$@"\n',
  });
  p.script(`env((e) => { e.vars.DC = "ldc2"; e.Program("^/app", ["main.d", "c.c"]); });`);
  await p.ok("--launcher=../sccache");
  assertEquals(p.read("../launched"), "gcc\n");
});

e2e("flags of the script's own for a depfile lose no header", async (p) => {
  p.write({ "main.c": printing("#include <v.h>") });
  const flags = { a: "-MMD", b: "-Wp,-MD,${_TARGET}.d", c: "-MF${_TARGET}.d" };
  p.script(`env((e) => {
    e.vars.CCFLAGS.push("-isystem", "system");
    for (const [name, flag] of Object.entries(${
    JSON.stringify(flags)
  })) e.Program("^/" + name, "main.c", { CFLAGS: [flag] });
  });`);
  for (const n of [1, 2]) {
    p.write({ "system/v.h": value(n) });
    await p.ok();
    for (const name in flags) assertEquals(await p.exec(`build/${name}`), String(n), name);
  }
  await assertIdle(p);
  await p.ok("clean");
  assert(!p.exists("build/o"));
});

e2e(
  "clang assembles a plain source without a warning, and what that includes is followed",
  { tools: ["clang"] },
  async (p) => {
    p.write({ "a.s": '.data\n.incbin "text"\n' });
    p.script(`env((e) => e.Object("^/a.o", "a.s", { CC: "clang", CPPDEFINES: ["A"] }));`);
    for (const text of ["first text", "second text"]) {
      p.write({ text });
      assertEquals((await p.ok()).stderr, "");
      assert(p.read("build/a.o").includes(text));
    }
  },
);

e2e("a line for the shell that makes what its driver links comes to rest", async (p) => {
  p.write({ "main.c": CALLS_F, "f.c": "int f(void) { return 1; }\n" });
  p.script(`env((e) => e.Command("^/app", ["main.c", "f.c"], {
    CMD: "gcc -c f.c -o build/f.o && gcc main.c -specs=specs -o \${_TARGET}",
  }));`);
  p.write({ specs: "*lib:\n+ build/f.o\n" });
  await assertBuilds(p, 1);
  await assertIdle(p);
});
