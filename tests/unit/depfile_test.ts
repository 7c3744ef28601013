import { parseDepfile } from "../../lib/toolchains/inputs/depfile.ts";
import { RsconsError } from "../../lib/system/errors.ts";
import { assert, assertEquals, assertThrows, e2e, type Project } from "../support/mod.ts";
import { fc, holds, noise, sample, textOf } from "./property.ts";

const inProject = (p: Project, depfile: string) =>
  parseDepfile(p.read(depfile), (path) => p.exists(path) && Deno.statSync(p.path(path)).isFile)
    .map((path) => path.replace(`${p.dir}/`, "").replace(/^\.\//, ""))
    .filter((path) => !path.startsWith("/"));

Deno.test("prerequisites come in order, once each, from every rule", () => {
  assertEquals(parseDepfile("a.o: a.c x.h \\\n y.h\nb.o c.o : b.c\tx.h\n\nx.h:\n"), ["a.c", "x.h", "y.h", "b.c"]);
  assertEquals(parseDepfile("a.o:a.c"), ["a.c"]);
  assertEquals(parseDepfile(""), []);
});

Deno.test("drive letters, backslashes and CRLF are read as Windows compilers write them", () => {
  const text = "C:\\out\\a.o: C:\\src\\a.c \\\r\n C:/Program\\ Files/x.h d\\:/y.h\r\n\r\nC:/Program\\ Files/x.h:\r\n";
  assertEquals(parseDepfile(text), ["C:\\src\\a.c", "C:/Program Files/x.h", "d:/y.h"]);
});

Deno.test("comments, assignments, .PHONY and order-only names are no prerequisites", () => {
  const text = "# made by: tool\na=1.o: a.c | folder\n.PHONY: all\nIMPORTS += x\nb.o:| a.o\nc.o: c.c # why\n";
  assertEquals(parseDepfile(text), ["a.c", "c.c"]);
});

Deno.test("text that is no depfile is an error that shows the line", () => {
  assertThrows(() => parseDepfile("a.o: a.c\nhalf written"), RsconsError, "no make rule: half written");
  assertThrows(() => parseDepfile("a (a.d) : private : b (b.d)\na (a.d) : priv"), RsconsError, "no D import");
});

// clang writes a backslash as a slash, and leaves a tab unescaped.
for (const [compiler, letters] of [["gcc", "ab #$:%=|;*[('é漢\\\t"], ["clang", "ab #$:%=|;*[('é漢"]]) {
  e2e(`random header names come back from ${compiler}'s depfile`, { tools: [compiler] }, async (p) => {
    const names = [...new Set((await sample(textOf(letters), 300)).map((name) => `${name}.h`))];
    p.write(Object.fromEntries(names.map((name) => [name, ""])));
    p.write({ "m a:in.c": names.map((name) => `#include "${name}"\n`).join("") });
    await p.exec(compiler, "-c", "-MD", "-MP", "-MF", "deps", "-o", "o: u t.o", "m a:in.c");
    assertEquals(inProject(p, "deps"), ["m a:in.c", ...names]);
  });
}

const D_OPTIONS = {
  "gdc -MD": ["gdc", "-fsyntax-only", "-MD", "-MP", "-MF", "deps"],
  "ldc2 -deps": ["ldc2", "-o-", "-deps=deps"],
  "ldc2 -makedeps": ["ldc2", "-c", "-makedeps=deps"],
};
for (const [name, [compiler, ...options]] of Object.entries(D_OPTIONS)) {
  e2e(`imports in awkward folders come back from ${name}`, { tools: [compiler], folder: "my  project" }, async (p) => {
    const folders = ["a b", "c #d", "e$$f", "i\\j", "k\\ l", "u (v)", "é漢"];
    const modules = folders.map((folder, i) => `${folder}/m${i}.d`);
    p.write(Object.fromEntries(modules.map((file, i) => [file, `module m${i}; enum v${i} = 1;`])));
    const imports = folders.map((_, i) => `import m${i} : v${i};`).join(" ");
    p.write({ "x y.txt": "", "ma in.d": `module main; ${imports} import other = m0; enum text = import("x y.txt");` });
    await p.exec(compiler, ...options, "-J.", ...folders.map((folder) => `-I${folder}`), "ma in.d");
    assertEquals(inProject(p, "deps").sort(), [...modules, "ma in.d", "x y.txt"].sort());
  });
}

Deno.test("random text gives names or a clear error", async () => {
  const pieces = [..."a: \\\n\r#$|()\t=", ".d", " : ", "private"];
  await holds(
    fc.property(fc.oneof(noise, textOf(pieces, { maxLength: 60 })), (text) => {
      let names;
      try {
        names = parseDepfile(text, (path) => path.length % 2 === 0);
      } catch (error) {
        return assert(error instanceof RsconsError && error.message.includes("depfile"));
      }
      assert(!names.includes(""));
      assertEquals(new Set(names).size, names.length);
    }),
    5000,
  );
});
