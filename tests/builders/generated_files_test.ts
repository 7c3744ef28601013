import { assertRefused } from "../script/support.ts";
import { assertEquals, assertMatch, assertStringIncludes, e2e } from "../support/mod.ts";

const latin1 = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
const utf16 = (text) => new Uint8Array(Uint16Array.from(text.split(""), (unit) => unit.charCodeAt(0)).buffer);

e2e("a program is built from generated files, and an unchanged result rebuilds nothing", async (p) => {
  p.write({ "name.h.in": '#define NAME "@NAME@"\n' });
  const main =
    '#include <stdio.h>\n#include "config"\n#include "name.h"\nint main(void) { printf(NAME " %d", N + ON); }';
  const script = (n, more) =>
    p.script(`env((e) => {
      e.Program("^/app", e.Write("^/main.c", ${JSON.stringify(main)}), { CPPPATH: ["^/gen"] });
      e.ConfigHeader("^/gen/config", { N: ${n}, ON: true, ZERO: 0, EMPTY: "", OFF: false, ${more} });
      e.Template("^/gen/name.h", "name.h.in", { NAME: "\${CC} $& @N@", ${more} });
    });`);
  script(1, "");
  await p.ok("-n");
  assertEquals(p.exists("build/main.c"), false);
  await p.ok();
  assertEquals(await p.exec("build/app"), "${CC} $& @N@ 2");
  assertEquals(p.read("build/gen/config").match(/#.*/g), [
    "#define N 1",
    "#define ON 1",
    "#define ZERO 0",
    "#define EMPTY",
  ]);
  assertEquals((await p.ok()).stdout, "");

  script(1, "UNUSED: undefined");
  assertEquals((await p.ok()).lines, ["Generating build/gen/name.h"]);
  script(5, "");
  await p.ok();
  assertEquals(await p.exec("build/app"), "${CC} $& @N@ 6");
  await p.ok("clean");
  assertEquals(["main.c", "gen"].filter((name) => p.exists(`build/${name}`)), []);
});

e2e("Template knows the directives of CMake, Meson and autoconf", async (p) => {
  const lines = [
    ["#cmakedefine ON", "#define ON"],
    ['#  cmakedefine TEXT "@TEXT@ ${TEXT}"', '#  define TEXT "a b a b"'],
    ["#cmakedefine ZERO @ZERO@", "#define ZERO 0"],
    ["#cmakedefine OFF @ABSENT@", "/* #undef OFF */"],
    ["#cmakedefine ABSENT", "/* #undef ABSENT */"],
    ["#cmakedefine01 TEXT", "#define TEXT 1"],
    ["#cmakedefine01 ZERO", "#define ZERO 0"],
    ["#cmakedefine01 toString", "#define toString 0"],
    ["#mesondefine TEXT", "#define TEXT a b"],
    ["#mesondefine ABSENT", "/* #undef ABSENT */"],
    ["# undef ON", "# define ON 1"],
    ["#undef OFF", "/* #undef OFF */"],
    ["#undef ABSENT", "#undef ABSENT"],
    ["a@b.example, @{ @} ${TEXT} @ON@@ZERO@", "a@b.example, @{ @} ${TEXT} 10"],
  ];
  p.write({ in: lines.map(([line]) => line).join("\n"), "run.in": "#!/bin/sh\necho @TEXT@\n" });
  p.script(`const values = { ON: true, OFF: undefined, ZERO: 0, TEXT: "a b" };
    env((e) => { e.Template("out", "in", values); e.Template("^/run", "run.in", values); });`);
  await p.ok();
  assertEquals(p.read("out").split("\n"), lines.map(([, line]) => line));
  assertEquals(await p.exec("build/run"), "a b\n");
});

e2e("Template keeps line ends, byte-order marks and bytes that are not UTF-8", async (p) => {
  const files = {
    crlf: [latin1("#cmakedefine A\r\n#undef B\r\n@A@\r\n"), latin1("#define A\r\n/* #undef B */\r\n1\r\n")],
    mark: [latin1("\xef\xbb\xbf#mesondefine A\n@C@"), latin1("\xef\xbb\xbf#define A 1\n\xc3\xa9")],
    latin1: [latin1("#cmakedefine A \xa9\x85\xff@A@\xa0"), latin1("#define A \xa9\x85\xff1\xa0")],
    utf16: [utf16("\ufeff#cmakedefine A @C@😀\r\n"), utf16("\ufeff#define A é😀\r\n")],
  };
  for (const [name, [bytes]] of Object.entries(files)) p.write({ [`in/${name}`]: bytes });
  p.script(`env((e) => glob("in/*").forEach((path) => e.Template("^/" + path, path, { A: true, B: false, C: "é" })));`);
  await p.ok();
  for (const [name, [, bytes]] of Object.entries(files)) {
    assertEquals(Deno.readFileSync(p.path(`build/in/${name}`)), bytes, name);
  }
});

e2e("a placeholder with no value is an error that gives its line", async (p) => {
  p.write({ "a.in": "one\r\n@VERSOIN@\r\n\r\n@OFF@\r\n" });
  p.script(`env((e) => e.Template("^/a", "a.in", { VERSION: 1, OFF: false }));`);
  const { stderr } = await p.fails();
  assertStringIncludes(stderr, "a.in:2: @VERSOIN@ has no value. Did you mean 'VERSION'?");
  assertStringIncludes(stderr, "a.in:4: @OFF@ has no value.");
  assertEquals(p.exists("build/a"), false);
});

e2e("a step that reads through a Symlink sees the file behind it as it is built", async (p) => {
  const script = (text, pointsTo) =>
    p.script(`env((e) => {
      e.Command("^/seen", e.Symlink("^/link", "${pointsTo}"), { CMD: "cat \${_SOURCES} > \${_TARGET}" });
      e.Symlink("^/dangling", "nowhere");
      e.Command("^/d/a", e.Write("^/text", "${text}"), { CMD: "cat \${_SOURCES} > \${_TARGET}" });
    });`);
  for (const text of ["one", "two"]) {
    script(text, "d/a");
    await p.ok("-t", "build/seen");
    assertEquals([p.read("build/seen"), Deno.readLinkSync(p.path("build/link"))], [text, "d/a"]);
  }
  p.write({ mine: "mine" });
  script("two", "../mine");
  await p.ok();
  assertEquals([p.read("build/seen"), (await p.ok()).stdout], ["mine", ""]);
  await p.ok("clean");
  assertEquals([p.exists("build/link"), p.exists("build/dangling"), p.read("mine")], [false, false, "mine"]);
});

e2e("a compile waits for a Symlink to a folder, and finds headers through it", async (p) => {
  p.write({ "src/n.h": "#define N 0\n", "main.c": "#include <geo/n.h>\nint main(void) { return N; }\n" });
  p.script(`env((e) => {
    e.Program("^/app", "main.c", { CPPPATH: ["^/include"] });
    e.buildAfter(e.Symlink("^/include/geo", "../../src"), e.Command("^/late", [], { CMD: "touch \${_TARGET}" }));
  });`);
  await p.ok("-j1");
  assertEquals((await p.ok()).stdout, "");
  await p.ok("distclean");
  assertEquals(p.list(), ["Rsconscript.ts", "main.c", "src/n.h"]);
});

e2e("the generating builders refuse wrong arguments", async (p) => {
  await assertRefused(p, [
    [`env().Write("a", ["b"]);`, /a string as the text/],
    [`env().ConfigHeader("a.h", { "HAVE_sys/stat.h": true });`, /the name of a macro/],
    [`env().ConfigHeader("a.h", { A: "1\\n2" });`, /one line as A/],
    [`env().Template("a", "b", { A: [1] });`, /a string, a number, true or false as A/],
    [`env().Template("a", [], {});`, /one source/],
    [`env().Symlink("a", "^/b");`, /is not expanded/],
  ]);
  p.write({ a: "@A@" });
  p.script(`env().Template("a", "a", { A: 1 });`);
  assertMatch((await p.fails()).stderr, /cycle|own source/i);
  assertEquals(p.read("a"), "@A@");
});
