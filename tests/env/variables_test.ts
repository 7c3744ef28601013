import { assert, assertEquals, assertMatch, assertStringIncludes, e2e, type Project } from "../support/mod.ts";
import { printing } from "../builders/sources.ts";

/** Runs the body of an environment `e` named "app", and gives what it returns. */
async function evaluate(p: Project, body: string, options = {}) {
  p.script(`env("app", (e) => console.log(JSON.stringify((() => { ${body} })())));`);
  return JSON.parse((await p.ok(options)).stdout);
}

e2e("references expand recursively, lists multiply, and what is unset disappears", async (p) => {
  const cases = {
    "${A}": ["a b"],
    "-I${LIST}/x": ["-I1/x", "-I2/x"],
    "${LIST}${NESTED}": ["1a b", "11", "12", "2a b", "21", "22"],
    "-I${NONE}": [],
    "${UNSET}": [],
    "<${UNSET}>": ["<>"],
    "${CALL}": ["app", "a b"],
    "${NUMBER}": ["0"],
    "$${A} $A $ {A} $$": ["${A} $A $ {A} $$"],
    "${ESCAPED}": ["${A}"],
    "${constructor}": [],
    "": [""],
  };
  const actual = await evaluate(
    p,
    `
    Object.assign(e.vars, { A: "a b", LIST: ["1", "2"], NESTED: ["\${A}", "\${LIST}"], NONE: [], NUMBER: 0, ESCAPED: "$\${A}" });
    e.vars.CALL = ({ env, vars }) => [env.name!, vars.A as string];
    return Object.fromEntries(${JSON.stringify(Object.keys(cases))}.map((text) => [text, e.expandList(text)]));`,
  );
  assertEquals(actual, cases);
});

e2e("^/ is the build root and ^^/ the build directory, in paths and in the path variables", async (p) => {
  const actual = await evaluate(
    p,
    `
    e.vars.CPPPATH.push("^/inc", "^^/all", "x/^/y");
    e.vars.OUT = "^/\${NAME}";
    return [e.buildRoot, e.expand("\${OUT}", { NAME: "n" }), e.expandPath("^^/b"), e.expand("-I\${CPPPATH}"), e.expandList(["\${ASPPPATH}"])[0]];`,
    { env: { RSCONS_BUILD_DIR: "o$t" } },
  );
  assertEquals(actual, ["o$t/app", "o$t/app/n", "o$t/b", "-Io$t/app/inc -Io$t/all -Ix/^/y", "o$t/app/inc"]);
});

e2e("the default commands are as documented", async (p) => {
  const link = "-Lp -ll", deps = "-MD -MF D";
  const expected = {
    CCCMD: `gcc -c -o T ${deps} -Ii -Dd -c1 -cc S`,
    CXXCMD: `g++ -c -o T ${deps} -Ii -Dd -cxx -cc S`,
    ASCMD: `gcc -c -o T ${deps} -Ii -Dd -as S`,
    DCCMD: `gdc -c -o T ${deps} -Idi -d1 S`,
    LLVMAS_CMD: "clang -c -o T S",
    SHCCCMD: `gcc -c -o T ${deps} -Ii -Dd -c1 -cc -fPIC S`,
    SHCXXCMD: `g++ -c -o T ${deps} -Ii -Dd -cxx -cc -fPIC S`,
    SHDCCMD: `gdc -c -o T ${deps} -Idi -d1 -fPIC S`,
    "CCCMD:direct": `gcc -o T ${deps} -Ii -Dd -c1 -cc -ld S ${link}`,
    "SHCXXCMD:direct": `g++ -o T ${deps} -Ii -Dd -cxx -cc -fPIC -ld -shared S ${link}`,
    LDCMD: `ld -o T -ld S ${link}`,
    SHLDCMD: `shld -o T -ld -shared S ${link}`,
    ARCMD: "ar rcs T S",
    SIZECMD: "size S",
    DISASM_CMD: "objdump --disassemble --source S",
    LEX_CMD: "flex -o T S",
    YACC_CMD: "bison -d -o T S",
    "DPC_CMD:gdc": "gdc -H -Hf T -fsyntax-only -Idi -d1 S",
    "DPC_CMD:ldc": "gdc -H -Hf T -o- -Idi -d1 S",
  };
  const actual = await evaluate(
    p,
    `
    const vars = { _TARGET: "T", _SOURCES: "S", _DEPFILE: "D", CPPPATH: "i", CPPDEFINES: "d", CFLAGS: "-c1", CCFLAGS: "-cc",
      CXXFLAGS: "-cxx", ASFLAGS: "-as", DFLAGS: "-d1", D_IMPORT_PATH: "di", LDFLAGS: "-ld", LIBPATH: "p", LIBS: "l", LD: "ld", SHLD: "shld" };
    return Object.fromEntries(${
      JSON.stringify(Object.keys(expected))
    }.map((name) => [name, e.expand("\${" + name + "}", vars)]));`,
  );
  assertEquals(actual, expected);
});

e2e("paths are read at the call, and flags when the build starts", async (p) => {
  p.write({ "main.c": printing("N + M"), "${odd}.c": "int odd;\n", "b.c": "int b;\n" });
  p.script(`env((e) => {
    Object.assign(e.vars, { NAME: "early", FILES: ["main.c", "b.c"] });
    e.Program("\${NAME}", ["\${FILES}", "\${odd}.c"], { CFLAGS: "-DM=10" });
    Object.assign(e.vars, { NAME: "late", FILES: [], CFLAGS: ["-DM=20"] });
    e.vars.CPPDEFINES.push("N=2");
  });`);
  assert((await p.ok()).lines.includes("Compiling ${odd}.c"));
  assertEquals(await p.exec("./early"), "12\n");
});

e2e("a step sets _TARGET, _SOURCES and _DEPFILE, and its variables are its own", async (p) => {
  const actual = await evaluate(
    p,
    `
    const inside = e.Object("^/a.o", "a.c"), outside = e.Object("out/b.o", "b.c", { CFLAGS: "-g" });
    inside.vars.CCFLAGS.push("-mine");
    outside.vars.CFLAGS.push("-also");
    const seen = [inside, outside].map((step) => step.expand("\${_TARGET} \${_SOURCES} \${_DEPFILE}"));
    const flags = [inside, outside, e].map((owner) => owner.expandList(["\${CFLAGS}", "\${CCFLAGS}"]));
    e.clearTargets();
    return [seen, flags];`,
  );
  assertEquals(actual, [
    ["build/app/a.o a.c build/app/a.o.mf", "out/b.o b.c build/app/o/out/b.o.mf"],
    [["-mine"], ["-g", "-also"], []],
  ]);
});

e2e("a clone is a deep copy made at the call, of what its clone option names", async (p) => {
  p.write({ a: "" });
  p.script(`
    defaultVars.CFLAGS.push("-default");
    const base = env({ name: "base", echo: "off", jobs: 3 }, (e) => {
      e.vars.CFLAGS.push("-base");
      e.addBuilder({ name: "Mine", run() {} });
      e.addBuildHook((step) => console.log("hook", step.target));
    });
    const full = base.clone("full", (e) => e.vars.CFLAGS.push("-full"));
    const bare = base.clone({ name: "bare", clone: [] });
    base.vars.CFLAGS.push("-late");
    for (const e of [base, full, bare]) {
      console.log([e.buildRoot, e.expand("\${CFLAGS}"), e.echo, e.jobs, "Mine" in e].join());
      e.Copy("^/a", "a");
    }`);
  assertEquals((await p.ok("-j1")).stdout.trim().split("\n"), [
    "build/base,-default -base -late,off,3,true",
    "build/full,-default -base -full,off,3,true",
    "build/bare,-default,off,3,false",
    "hook build/base/a",
    "hook build/full/a",
  ]);
});

e2e("parseFlags sorts each kind of flag, from text or a command", async (p) => {
  const flags = `-DA='b c' -D E -Ii -I j -Lp -L q -lm -l z -pthread -fopenmp -fsanitize=address -arch x -isysroot /r
    -Wl,-x -framework F -rdynamic -mwindows -Wa,-a -Wp,-p -include f.h -isystem s -O2 bare dir/libx.a`;
  const both = ["-pthread", "-fopenmp", "-fsanitize=address", "-arch", "x", "-isysroot", "/r"];
  assertEquals(
    await evaluate(p, `return [e.parseFlags(${JSON.stringify(flags)}), e.parseFlags("!echo -lx | tr x y")];`),
    [{
      CPPDEFINES: ["A=b c", "E"],
      CPPPATH: ["i", "j"],
      LIBPATH: ["p", "q"],
      LIBS: ["m", "z", "bare", "dir/libx.a"],
      CCFLAGS: [...both, "-include", "f.h", "-isystem", "s", "-O2"],
      LDFLAGS: [...both, "-Wl,-x", "-framework", "F", "-rdynamic", "-mwindows"],
      ASFLAGS: ["-Wa,-a"],
      CPPFLAGS: ["-Wp,-p"],
    }, { LIBS: ["y"] }],
  );
});

e2e("mergeFlags appends lists and sets the rest, and shell returns what it printed", async (p) => {
  const actual = await evaluate(
    p,
    `
    e.mergeFlags("-DA -lm");
    e.mergeFlags({ CPPDEFINES: ["B"], LIBS: "z", CC: "clang", FRESH: ["x"] });
    e.mergeFlags("!echo '-Wl,-rpath,\${ORIGIN}'");
    return [e.expand("\${LDFLAGS}"), e.vars.CPPDEFINES, e.vars.LIBS, e.vars.CC, e.vars.FRESH, e.shell("echo a | tr a b")];`,
  );
  assertEquals(actual, ["-Wl,-rpath,${ORIGIN}", ["A", "B"], ["m", "z"], "clang", ["x"], "b\n"]);
});

e2e("dump prints each variable, sorted and unexpanded", async (p) => {
  p.script(`env((e) => { e.vars.MINE = "\${CC}"; e.vars.ODD = [",", "a"]; e.dump(); });`);
  const { stdout } = await p.ok();
  assertMatch(stdout, /^MINE => "?\$\{CC\}"?$/m);
  assertStringIncludes(stdout, `ODD => [",", "a"]\n`);
  const names = stdout.trim().split("\n").map((line) => line.split(" => ")[0]);
  assertEquals(names, names.toSorted());
});

e2e("a function sees each step's variables, and a step registered during a build reads them then", async (p) => {
  p.write({ "a.c": printing("N"), "b.c": printing("N") });
  p.script(`env((e) => {
    e.vars.NUMBER = ({ vars }) => "N=" + (vars.GIVEN ?? vars._SOURCES[0].charCodeAt(0));
    e.vars.CPPDEFINES.push("\${NUMBER}");
    e.Program("both", ["a.c"]);
    e.Program("given", "a.c", { GIVEN: 5 });
    e.addPostBuildHook((step) => {
      if (step.target !== "both") return;
      e.Program("late", "b.c");
      e.vars.CPPDEFINES = ["N=7"];
    });
  });`);
  await p.ok();
  assertEquals([await p.exec("./both"), await p.exec("./given"), await p.exec("./late")], ["97\n", "5\n", "7\n"]);
});

e2e("a list gives several targets, dependencies and outputs", async (p) => {
  p.write({ x: "1", y: "1" });
  p.script(`env((e) => {
    Object.assign(e.vars, { INS: ["x", "y"], OUTS: ["a", "b"] });
    e.Command("\${OUTS}", [], { CMD: "cat x y | tee a b a.log > b.log" });
    e.depends("a", "\${INS}");
    e.produces("b", "\${OUTS}.log");
  });`);
  await p.ok();
  p.write({ y: "2" });
  await p.ok();
  assertEquals([p.read("b"), (await p.ok()).stdout], ["12", ""]);
  await p.ok("clean");
  assertEquals(["a", "b", "a.log", "b.log"].filter((file) => p.exists(file)), []);
});

e2e(
  "objects of one program keep what sets them apart: a hook's change, a function's value, their language",
  async (p) => {
    const names = ["a.c", "b.c", "c.cpp", "d.c", "e.c"];
    p.write(Object.fromEntries(names.map((name) => [name, `int ${name[0]};\n`])));
    p.script(`env((e) => {
    e.addBuildHook((step) => step.sources[0] === "b.c" && void step.vars.CPPDEFINES.push("HOOK"));
    e.Library("^/hooked.a", ${JSON.stringify(names)}, { CXXFLAGS: ["-DCXX"] });
  });
  env({ name: "f" }, (e) => {
    e.Library("^/own.a", ["a.c", "b.c"], { CFLAGS: ({ vars }) => ["-DOF_" + String(vars._SOURCES)[0]] });
  });`);
    await p.ok();
    const entries = JSON.parse(p.read("build/compile_commands.json"));
    assertEquals(
      entries.map(({ file, arguments: words }) => [file, ...words.filter((word) => word.startsWith("-D"))].join(" ")),
      ["a.c", "b.c -DHOOK", "c.cpp -DCXX", "d.c", "e.c", "a.c -DOF_a", "b.c -DOF_b"],
    );
  },
);
