import { assert, assertBuilds, assertEquals, assertIdle, assertMatch, assertNotices, e2e } from "./support.ts";
import { printing, value } from "./support.ts";

const SCRIPT = `import { env } from "rscons";\n// café\nenv((e) => e.Program("^/app", "main.c"));\n`;
const utf8 = (text: string) => new TextEncoder().encode(text);
const utf16 = (text: string) => new Uint8Array(Uint16Array.from(`\ufeff${text}`, (c) => c.charCodeAt(0)).buffer);

e2e("a script's encoding and line ends change nothing", async (p) => {
  p.write({ "main.c": printing(value(1)), "Rsconscript.ts": SCRIPT });
  await assertBuilds(p, 1);
  const saved = [
    utf8(`\ufeff${SCRIPT}`),
    utf16(SCRIPT),
    utf16(SCRIPT).map((_byte, i, bytes) => bytes[i ^ 1]),
    utf8(SCRIPT.replaceAll("\n", "\r\n")),
    Uint8Array.from(SCRIPT, (c) => c.charCodeAt(0)),
    utf8(`#!/usr/bin/env rscons\n${SCRIPT}`),
  ];
  for (const bytes of saved) {
    p.write({ "Rsconscript.ts": bytes });
    p.remove("build/app");
    assertEquals((await assertBuilds(p, 1)).length, 1);
  }
});

const NAMES = [
  "a b",
  "it's",
  'q"q',
  "$d",
  "${x}",
  "#h",
  "%p",
  "c:c",
  "[b]",
  "-dash",
  "@at",
  "é",
  "漢字",
  "b\\s",
  "s;*",
];

for (const locale of ["C", "C.UTF-8"]) {
  const folder = `my "pro'ject" $x \${y} #%:[é漢]`;
  e2e(`awkward names are built, followed, reported and cleaned under LC_ALL=${locale}`, { folder }, async (p) => {
    p.env.LC_ALL = locale;
    const include = (name: string) => name.includes('"') ? `#include <${name}.h>` : `#include "${name}.h"`;
    const headers = (n: number) => NAMES.forEach((name) => p.write({ [`${name}.h`]: value(n) }));
    NAMES.forEach((name, i) => p.write({ [`${name}.c`]: `${include(name)}\nint v${i} = VALUE;\n` }));
    const all = NAMES.map((_, i) => `v${i}`);
    p.write({ "main.c": printing(`extern int ${all};\n#define VALUE (${all.join("+")}) / ${NAMES.length}`) });
    headers(1);
    p.script(`env((e) => { e.vars.CPPPATH.push("."); e.Program("^/app", glob("*.c")); });`);
    const before = p.list();

    const { lines } = await p.ok();
    const listed = JSON.parse(p.read("build/compile_commands.json")).map(({ file }: { file: string }) => file);
    for (const name of NAMES) {
      assert(lines.includes(`Compiling ${name}.c`), `${name} in ${lines}`);
      assert(listed.some((file: string) => file.endsWith(`${name}.c`)), `${name} in ${listed}`);
    }
    await assertNotices(p, () => headers(2));
    await p.ok("clean");
    assertEquals(p.list().filter((path) => /\.o$|app$/.test(path)), []);
    await p.ok("distclean");
    assertEquals(p.list(), before);
  });
}

e2e("awkward names, parameters and arguments pass through a shell command as text", async (p) => {
  const text = `-a 'b' "c" $HOME \${CC} \`id\` $(id) # é漢 \\ *`;
  for (const name of NAMES) p.write({ [`in/${name}`]: `${name}\n` });
  p.script(`task("t", { params: param("text", "", true, "") }, (t) => {
    env((e) => e.Command("out", glob("in/*"), { CMD: "{ cat \${_SOURCES}; printf %s \${t:text}; } > \${_TARGET}" }));
    Deno.writeTextFileSync("args", t.args.join("|"));
  });`);
  await p.ok("t", `--text=${text}`, "--", text, "-j", { env: { LC_ALL: "C" } });
  assertEquals(p.read("out"), `${NAMES.toSorted().join("\n")}\n${text}`);
  assertEquals(p.read("args"), `${text}|-j`);
});

e2e("compiler output that is not UTF-8 arrives unchanged", async (p) => {
  p.write({ "a.c": Uint8Array.from(`#warning here\n#error stop /* caf\xe9 */\n`, (c) => c.charCodeAt(0)) });
  p.script(`env((e) => e.Object("^/a.o", "a.c"));`);
  const direct = await p.start("gcc", "-fsyntax-only", "a.c").result;
  const latin1 = (bytes: Uint8Array) => String.fromCharCode(...bytes);
  assert(direct.stderrBytes.includes(0xe9));
  assert(latin1((await p.fails()).stderrBytes).includes(latin1(direct.stderrBytes)));
});

e2e("a header whose name is not UTF-8 is never stale", async (p) => {
  p.write({ "main.c": Uint8Array.from(printing(`#include "caf\xe9.h"`), (c) => c.charCodeAt(0)) });
  p.script(`env((e) => e.Program("^/app", "main.c"));`);
  try {
    for (const n of [1, 2]) {
      await p.exec("sh", "-c", `echo '#define VALUE ${n}' > "$(printf 'caf\\351.h')"`);
      await assertBuilds(p, n);
    }
  } finally {
    await p.exec("sh", "-c", "rm caf*");
  }
});

e2e("a source whose name is not UTF-8 is an error that shows it", async (p) => {
  p.write({ "main.c": printing(value(1)) });
  await p.exec("sh", "-c", `echo 'int x;' > "$(printf 'caf\\351.c')"`);
  p.script(`env((e) => e.Program("^/app", glob("*.c")));`);
  assertMatch((await p.fails()).stderr, /caf.*\.c/);
});

e2e("a 3 MB link command, and as long an archive command, go through a response file", async (p) => {
  const folder = Array(14).fill(`it's a "long" name ${"x".repeat(220)}`).join("/");
  p.write({ "main.c": printing(value(1)), "empty.c": "" });
  await p.exec("gcc", "-c", "empty.c");
  const object = Deno.readFileSync(p.path("empty.o"));
  for (let n = 0; n < 950; n++) p.write({ [`${folder}/${n}.o`]: object });
  p.script(`env((e) => {
    const objects = glob("it*/**/*.o");
    if (objects.join(" ").length < 3e6) throw new Error("too short");
    e.Program("^/app", ["main.c", objects]);
    e.Library("^/liball.a", objects);
  });`);
  await assertBuilds(p, 1);
  assertEquals((await p.exec("ar", "t", "build/liball.a")).trim().split("\n").length, 950);
  await assertIdle(p);
});
