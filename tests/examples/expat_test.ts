import { copyExpat, EXPAT_MISSING } from "../support/expat.ts";
import { assert, assertEquals, assertMatch, assertStringIncludes, e2e } from "../support/mod.ts";

const CONSUMER = `#include <expat.h>
#include <stdio.h>
static void start(void *data, const XML_Char *name, const XML_Char **attributes) { printf("%s ", name); }
int main(void) {
  XML_Parser parser = XML_ParserCreate(NULL);
  XML_SetStartElementHandler(parser, start);
  return XML_Parse(parser, "<a><b/></a>", 11, 1) != XML_STATUS_OK;
}`;
const CMAKE_LISTS = `cmake_minimum_required(VERSION 3.15)
project(consumer C)
find_package(expat 2.5 CONFIG REQUIRED)
add_executable(consumer consumer.c)
target_link_libraries(consumer expat::expat)`;

e2e("expat builds, passes its own tests, installs for pkg-config and CMake, and uninstalls", {
  tools: ["pkg-config", "cmake", "make", "ldd"],
  missing: EXPAT_MISSING,
}, async (p) => {
  await copyExpat(p);
  assert(p.read("Rsconscript.ts").trimEnd().split("\n").length <= 45);
  const prefix = `${p.outside}/prefix`, ownLibrary = `libexpat.so.1 => ${prefix}/`;
  await p.ok("configure", `--prefix=${prefix}`);
  assertMatch((await p.ok("test")).stdout, /\b1 passed/);
  assertMatch(await p.exec("build/runtests"), /100%: Checks: [1-9]\d+, Failed: 0/);
  assertMatch(p.read("build/include/expat_config.h"), /^#define HAVE_MMAP$[^]*^#define XML_CONTEXT_BYTES 1024$/m);

  await p.ok("install");
  assertEquals((await p.ok("install")).stdout, "");
  await p.ok("clean");
  assertEquals(p.list(prefix).filter((path) => !path.startsWith("lib/cmake/expat/")), [
    "bin/xmlwf",
    "include/expat.h",
    "include/expat_config.h",
    "include/expat_external.h",
    "lib/libexpat.a",
    "lib/libexpat.so",
    "lib/libexpat.so.1",
    "lib/libexpat.so.1.8.10",
    "lib/pkgconfig/expat.pc",
  ]);
  p.write({ "bad.xml": "<a></b>", "use/consumer.c": CONSUMER, "use/CMakeLists.txt": CMAKE_LISTS });
  assertStringIncludes((await p.start(`${prefix}/bin/xmlwf`, "bad.xml").result).stdout, "mismatched tag");
  assertStringIncludes(await p.exec("ldd", `${prefix}/bin/xmlwf`), ownLibrary);

  const env = { PKG_CONFIG_LIBDIR: `${prefix}/lib/pkgconfig` };
  const compile = (line) => p.exec("sh", "-c", `gcc use/consumer.c ${line}`, { env });
  await compile(`-o shared $(pkg-config --cflags --libs expat) -Wl,-rpath,${prefix}/lib`);
  await compile("-o static -static $(pkg-config --static --cflags --libs expat)");
  await p.exec("cmake", "-S", "use", "-B", "use/build", `-DCMAKE_PREFIX_PATH=${prefix}`);
  await p.exec("cmake", "--build", "use/build");
  for (const program of ["./shared", "./static", "use/build/consumer"]) assertEquals(await p.exec(program), "a b ");
  for (const program of ["./shared", "use/build/consumer"]) {
    assertStringIncludes(await p.exec("ldd", program), ownLibrary);
  }

  await p.ok("uninstall");
  assert(!p.exists(prefix));
});
