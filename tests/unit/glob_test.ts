import { RsconsError } from "../../lib/system/errors.ts";
import { globFiles } from "../../lib/system/fs/glob.ts";
import { compileName, expandBraces } from "../../lib/system/fs/glob_pattern.ts";
import { assert, assertEquals, assertThrows, e2e, type Project } from "../support/mod.ts";
import { fc, holds, noise, sample, textOf } from "./property.ts";

function globIn(p: Project, ...files: string[]) {
  p.write(Object.fromEntries(files.map((file) => [file, ""])));
  return (...patterns: string[]) =>
    globFiles(patterns.map((pattern) => `${p.dir}/${pattern}`)).map((path) => path.slice(p.dir.length + 1));
}

e2e("wildcards match files and folders, sorted by code unit and once each", (p) => {
  const glob = globIn(p, "b.c", "a.c", "Z.c", "é.c", "😀.c", "ab.h", ".hidden.c", "dir.c/x.c");
  assertEquals(glob("*.c", "a.*"), ["Z.c", "a.c", "b.c", "dir.c", "é.c", "😀.c"]);
  assertEquals(glob("?.c"), ["Z.c", "a.c", "b.c", "é.c", "😀.c"]);
  assertEquals(glob("[a-b].c"), ["a.c", "b.c"]);
  assertEquals(glob("[!a-zé😀].c"), ["Z.c"]);
  assertEquals(glob("{a{,b},dir.c/x}.{c,h}"), ["a.c", "ab.h", "dir.c/x.c"]);
  assertEquals(glob(".*"), [".hidden.c"]);
  assertEquals(glob("missing", "missing/*", "a.c/*", "a.c/"), []);
});

e2e("** spans any number of folders, but no dot folder and no link", (p) => {
  const glob = globIn(p, "src/a.c", "src/x/b.c", "src/x/y/c.c", "src/.git/d.c", "other/e.c");
  Deno.symlinkSync("../other", p.path("src/link"));
  Deno.symlinkSync(".", p.path("src/loop"));
  assertEquals(glob("src/**/*.c"), ["src/a.c", "src/x/b.c", "src/x/y/c.c"]);
  assertEquals(glob("**/**/b.c"), ["src/x/b.c"]);
  assertEquals(glob("src/**"), ["src", "src/x", "src/x/y"]);
  assertEquals(glob("src/**/"), ["src", "src/x", "src/x/y"]);
  assertEquals(glob("src/*/"), ["src/link", "src/loop", "src/x"]);
  assertEquals(glob("src/l*k/*.c"), ["src/link/e.c"]);
  assertEquals(glob("missing/**", "src/a.c/**"), []);
});

e2e("special characters are text when escaped or incomplete", (p) => {
  const glob = globIn(p, "[a].c", "a.c", "${x}.c", "a*.c", "[.c", "(a|b)+.c");
  assertEquals(glob("\\[a].c", "a\\*.c"), ["[a].c", "a*.c"]);
  assertEquals(glob("${x}.c", "[.c", "(a|b)+.*"), ["${x}.c", "(a|b)+.c", "[.c"]);
});

e2e("relative patterns give relative paths, spelled as in the pattern", async (p) => {
  globIn(p, "a.c", "sub/b.c", "sub/deep/c.c");
  const code = `import { globFiles } from "${import.meta.resolve("../../lib/system/fs/glob.ts")}";
    for (const pattern of Deno.args) console.log(globFiles([pattern]).join(" "));`;
  const output = await p.exec(Deno.execPath(), "eval", code, "**/*.c", "./*.c", "../*.c", "**/", "./**", {
    cwd: "sub",
  });
  assertEquals(output, "b.c deep/c.c\n./b.c\n../a.c\ndeep\n. ./deep\n");
});

e2e("every folder that could change the result is reported", (p) => {
  globIn(p, "src/x/a.c", "unrelated/deep/b.c");
  const folders = new Set<string>();
  globFiles([`${p.dir}/src/**/*.c`, `${p.dir}/later/*.c`], (folder) => folders.add(folder));
  assertEquals([...folders].filter((folder) => folder.startsWith(p.dir)), [p.dir, p.path("src"), p.path("src/x")]);
});

e2e("a matched name that is not UTF-8 is an error that shows it", async (p) => {
  const glob = globIn(p, "good.h", "real\uFFFD.h");
  await p.exec("sh", "-c", `touch "$(printf 'caf\\351.c')"`);
  assertThrows(() => glob("*.c"), RsconsError, "caf\uFFFD.c is not UTF-8");
  assertEquals(glob("**/*.h"), ["good.h", "real\uFFFD.h"]);
});

e2e("random patterns match what bash matches", { tools: ["bash"] }, async (p) => {
  const name = textOf("abc.-", { minLength: 1, maxLength: 3 }).filter((name) => !/^\.\.?$/.test(name));
  const files = await sample(fc.array(name, { minLength: 1, maxLength: 3 }), 150);
  const glob = globIn(p, ...files.map((names) => `${names.join("/")}x`));
  const pieces = ["a", "b", "x", ".a", "*", "?", "[ab]", "[!a]", "[a-c]", "[]a-]", "{a,b*}", "{c,?{a,x}}"];
  const part = textOf(pieces, { minLength: 1, maxLength: 3 }).filter((text) => !text.includes("**"));
  const pattern = fc.tuple(fc.array(fc.oneof(part, fc.constant("**")), { maxLength: 2 }), part);
  const patterns = (await sample(pattern, 400)).map((parts) => parts.flat().join("/"));
  const lines = patterns.map((text) => `for f in ${text}; do [ -e "$f" ] && printf '%s ' "$f"; done; echo\n`);
  const answers = (await p.exec("bash", "-O", "globstar", "-c", lines.join(""), { env: { LC_ALL: "C" } })).split("\n");
  assert(answers.filter(Boolean).length > 100);
  for (const [i, text] of patterns.entries()) {
    assertEquals(glob(text), [...new Set(answers[i].split(" ").filter(Boolean))].sort(), text);
  }
});

Deno.test("any text is a pattern, and stands for itself once escaped", async () => {
  await holds(
    fc.property(fc.oneof(noise, textOf("a[]!^-\\*?{},.\n😀")), (text) => {
      for (const name of expandBraces(text).map(compileName)) {
        assert(typeof name === "string" || typeof name.test(text) === "boolean");
      }
      const quoted = text.replace(/[*?[{\\]/g, "\\$&");
      assertEquals(expandBraces(quoted).map(compileName), [text]);
    }),
    5000,
  );
});

Deno.test("patterns that would take for ever end at once", () => {
  assertEquals((compileName(`${"*a".repeat(30)}*b`) as RegExp).test("a".repeat(200)), false);
  assertThrows(() => expandBraces("{a,b}".repeat(40)), RsconsError, "too many patterns");
});
