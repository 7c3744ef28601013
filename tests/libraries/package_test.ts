import { printing } from "../builders/sources.ts";
import { assert, assertEquals, assertMatch, assertStringIncludes, e2e, type Project } from "../support/mod.ts";
import { calling, dynamicEntries } from "./support.ts";

const tools = ["pkg-config", "cmake", "make"];

/** A library with a public and a private package, the maths library, and a library of its own inside. */
async function writeLibrary(p: Project) {
  for (const name of ["open", "hidden"]) {
    p.write({
      [`../deps/${name}.h`]: `int ${name}_value(void);\n`,
      [`../deps/${name}.c`]: `int ${name}_value(void) { return 1; }\n`,
      [`../deps/${name}.pc`]:
        `Name: ${name}\nDescription: x\nVersion: 2.0\nCflags: -I\${pcfiledir}\nLibs: -L\${pcfiledir} -l${name}\n`,
    });
    await p.exec("sh", "-c", `gcc -fPIC -c ${name}.c && ar rc lib${name}.a ${name}.o`, { cwd: "../deps" });
  }
  p.env.PKG_CONFIG_PATH = p.path("../deps");
  p.write({
    "include/geo/geo.h": `#include <open.h>\n#include "geo/made.h"\nint geo(void);\n`,
    "include/geo/notes.txt": "",
    "geo.c":
      `#include <hidden.h>\n#include "geo/geo.h"\nint root(void);\nint geo(void) { return root() + hidden_value(); }\n`,
    "root.c": "#include <math.h>\nvolatile double x = 100;\nint root(void) { return sqrt(x); }\n",
    "../user/main.c": printing("geo() + open_value() + MADE + sizeof GEO_NAME", "#include <geo/geo.h>"),
  });
  p.script(`let open, hidden;
  configure(() => {
    open = findPackage("open", { version: ">= 1.5" });
    hidden = findPackage("hidden");
  });
  env((e) => {
    e.ConfigHeader("^/gen/geo/made.h", { MADE: 100 });
    const root = e.Library("^/libroot.a", "root.c").uses({ LIBS: "m" });
    const libraries = [e.SharedLibrary("^/geo", "geo.c", { SHLIBVERSION: "3.1.0" }), e.Library("^/libgeo.a", "geo.c")];
    for (const library of libraries) {
      library.exports({ CPPPATH: ["include", "^/gen"], CPPDEFINES: 'GEO_NAME="a b"' }, open)
        .uses({ CPPDEFINES: "INSIDE" }, hidden, root);
    }
    install(() => { e.InstallPackage({ name: "geo", version: "3.1.4", libraries, headers: ["include", "^/gen"] }); });
  });`);
}

e2e("a package serves pkg-config and CMake, shared and static, once the project is gone", { tools }, async (p) => {
  await writeLibrary(p);
  const prefix = p.path("../my prefix"), env = { DESTDIR: p.path("../stage") };
  await p.ok("configure", `--prefix=${prefix}`, "install", { env });
  assertEquals((await p.ok("install", { env })).stdout, "");
  Deno.renameSync(env.DESTDIR + prefix, prefix);
  p.remove(...[...Deno.readDirSync(p.dir)].map(({ name }) => name));
  const described = ["cmake/geo/geoConfig.cmake", "cmake/geo/geoConfigVersion.cmake", "pkgconfig/geo.pc"];
  const libraries = ["libgeo.a", "libgeo.so", "libgeo.so.3", "libgeo.so.3.1.0", "libroot.a"];
  assertEquals(p.list(`${prefix}/include`), ["geo/geo.h", "geo/made.h"]);
  assertEquals(p.list(`${prefix}/lib`), [...described, ...libraries].sort());
  for (const name of described) assert(!/stage|build|project|INSIDE/.test(p.read(`${prefix}/lib/${name}`)), name);
  const pc = p.read(`${prefix}/lib/pkgconfig/geo.pc`);
  for (
    const line of [
      "Requires: open >= 1.5",
      "Requires.private: hidden",
      "Libs: -L${libdir} -lgeo",
      "Libs.private: -lroot -lm",
    ]
  ) {
    assertStringIncludes(pc, `\n${line}\n`);
  }

  const cwd = "../user",
    usesShared = async (path: string) => (await dynamicEntries(p, `${cwd}/${path}`, "NEEDED")).includes("libgeo.so.3");
  p.env.PKG_CONFIG_PATH += `:${prefix}/lib/pkgconfig`;
  for (const [app, gcc, option] of [["shared", "", ""], ["static", "-static", "--static"]]) {
    const flags = await p.exec("sh", "-c", `pkg-config ${option} --cflags --libs 'geo >= 3.1'`);
    await p.exec("sh", "-c", `gcc ${gcc} -o ${app} main.c ${flags}`, { cwd });
    assertEquals(await p.exec(`./${app}`, { cwd, env: { LD_LIBRARY_PATH: `${prefix}/lib` } }), "116\n");
    assertEquals(await usesShared(app), app === "shared");
  }

  Deno.renameSync(prefix, p.path("../moved"));
  p.write({
    "../user/CMakeLists.txt": `cmake_minimum_required(VERSION 3.19)
      project(user C)
      foreach(version 2.0 3.2 4 1...<3.1.4)
        find_package(geo \${version} QUIET)
        if(geo_FOUND)
          message(FATAL_ERROR "Found \${version}")
        endif()
      endforeach()
      find_package(geo 2...4 REQUIRED)
      find_package(geo 3.0 REQUIRED)
      add_executable(shared main.c)
      target_link_libraries(shared geo::geo)
      add_executable(static main.c)
      target_link_libraries(static geo::geo_static)\n`,
  });
  await p.exec("cmake", "-B", "out", `-DCMAKE_PREFIX_PATH=${p.path("../moved")}`, { cwd });
  await p.exec("cmake", "--build", "out", { cwd });
  for (const app of ["shared", "static"]) {
    assertEquals([await p.exec(`out/${app}`, { cwd }), await usesShared(`out/${app}`)], ["116\n", app === "shared"]);
  }
});

e2e(
  "a package of archives alone links with no --static, and requires the package of a library that it uses",
  { tools },
  async (p) => {
    p.write({
      "base.cpp": `#include <string>\nextern "C" int base() { return std::to_string(123).append(30, 'x').size(); }\n`,
      "top.c":
        "#include <math.h>\nvolatile double x = 4;\nint base(void);\nint top(void) { return base() + sqrt(x); }\n",
      "top.h": "int top(void);\n",
      "user/main.c": printing("top()", "#include <top.h>"),
      "user/CMakeLists.txt": `cmake_minimum_required(VERSION 3.19)
      project(user C)
      find_package(top REQUIRED)
      add_executable(app main.c)
      target_link_libraries(app top::top)\n`,
    });
    p.script(`env((e) => {
    const base = e.Library("^/base.a", "base.cpp"), top = e.Library("^/libtop.a", ["top.c", base], { LIBS: "m" });
    install(() => {
      e.InstallPackage({ name: "top", version: "1", libraries: top, headers: "." });
      e.InstallPackage({ name: "base", version: "0.1-rc1", libraries: base });
    });
  });`);
    await p.ok("configure", "--prefix=inst", "install");
    assertEquals([(await p.ok("install")).stdout, p.list("inst/include")], ["", ["top.h"]]);
    assertStringIncludes(p.read("inst/lib/pkgconfig/top.pc"), "\nRequires: base\n");
    const env = { PKG_CONFIG_PATH: p.path("inst/lib/pkgconfig") };
    await p.exec("sh", "-c", "gcc -o app user/main.c $(pkg-config --cflags --libs top)", { env });
    await p.exec("cmake", "-S", "user", "-B", "user/out", `-DCMAKE_PREFIX_PATH=${p.path("inst")}`);
    await p.exec("cmake", "--build", "user/out");
    assertEquals([await p.exec("./app"), await p.exec("user/out/app")], ["35\n", "35\n"]);
    await p.ok("uninstall");
    assert(!p.exists("inst"));
  },
);

e2e("packages carry archives that need each other, flags in pairs, and headers alone", { tools }, async (p) => {
  p.write({
    ...calling({ a1: "b1", b1: "a2", a2: "b2", b2: "" }),
    "include/sub/only.h": "#define ONLY 10\n",
    "user/main.c":
      `#include <only.h>\nint a1(void);\nint main(void) { printf("%d\\n", a1() + ONLY + INT_MAX / INT_MAX); }\n`,
    "user/CMakeLists.txt": `cmake_minimum_required(VERSION 3.19)
      project(user C)
      set(ring_USE_STATIC_LIBS ON)
      find_package(ring REQUIRED)
      find_package(only REQUIRED)
      add_executable(app main.c)
      target_link_libraries(app ring::a only::only)\n`,
  });
  p.script(`env((e) => {
    const a = e.Library("^/liba.a", glob("a?.c")), b = e.Library("^/libb.a", glob("b?.c")).uses(a);
    a.uses(b).exports({
      CPPPATH: "include/sub",
      CFLAGS: ["-include", "stdio.h", "-include", "limits.h"],
      LDFLAGS: ["-u", "a1", "-u", "b2"],
    });
    const shared = e.SharedLibrary("^/a", glob("[ab]?.c"));
    install(() => {
      e.InstallPackage({ name: "ring", version: "1.0", libraries: [a, Deno.env.get("BOTH") ? shared : []], headers: "include" });
      e.InstallPackage({ name: "only", version: "1.0", headers: "include" });
    });
  });`);
  await p.ok("configure", "--prefix=inst", "install");
  const env = { PKG_CONFIG_PATH: p.path("inst/lib/pkgconfig") };
  await p.exec("sh", "-c", "gcc -o app user/main.c $(pkg-config --cflags --libs ring only)", { env });
  await p.ok("install", { env: { BOTH: "1" } });
  await p.exec("cmake", "-S", "user", "-B", "user/out", `-DCMAKE_PREFIX_PATH=${p.path("inst")}`);
  await p.exec("cmake", "--build", "user/out");
  assertEquals([await p.exec("./app"), await p.exec("user/out/app")], ["15\n", "15\n"]);
  assert(!(await dynamicEntries(p, "user/out/app", "NEEDED")).includes("liba.so"));
});

e2e("a mistake in InstallPackage is an error at its line, and installs nothing", async (p) => {
  p.write({ "main.c": "", "empty/notes.txt": "" });
  const mistakes: [options: string, message: RegExp][] = [
    ["version: 'one'", /expected a version like "1.6.43"/],
    ["version: undefined", /expected a version like/],
    ["name: '../x'", /expected a name like/],
    ["header: 'x'", /Did you mean 'headers'/],
    ["libraries: e.Program('^/p', 'main.c')", /steps of Library or SharedLibrary.*Install other files with Install/],
    ["headers: 'absent'", /absent does not exist/],
    ["headers: 'empty'", /empty holds no header/],
  ];
  for (const [options, message] of mistakes) {
    p.script(`env((e) => install(() => {
      e.InstallPackage({ name: "x", version: "1", ...{ ${options} } });
    }));`);
    const { stderr } = await p.fails("configure", "--prefix=inst", "install");
    assertMatch(stderr, message);
    assertStringIncludes(stderr, "Rsconscript.ts:2");
    assert(!p.exists("inst"));
  }
});
