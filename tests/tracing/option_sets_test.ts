// The audit as an oracle: whatever these options make a tool read or write, rscons knows without being told.
import { assert, assertEquals, assertMatch, e2e, type Project } from "../support/mod.ts";
import { COMPILES, FILES, LINKS } from "./option_sets.ts";

const rowsOf = (table: typeof COMPILES, tools: string[]) =>
  tools.flatMap((tool) => table[tool]?.map(([options, source]) => ({ tool, options, source })) ?? []);

/** Each row gets an environment that is named after it, so that a finding tells which it is. */
async function auditRows(p: Project, tools: string[]) {
  const compiles = rowsOf(COMPILES, tools), links = rowsOf(LINKS, tools);
  p.write(FILES);
  p.script(`
    const library = env("lib", (e) => {
      e.Library("^/libpart.a", "part.c");
      e.SharedLibrary("^/libshared.so", "part.c");
    });
    function row({ tool, options, source }, kind, register) {
      env([kind, tool, options].join(" ").replace(/\\W+/g, "-"), (e) => {
        const words = options.replaceAll("OUT", e.buildRoot).replaceAll("LIB", library.buildRoot).split(" ");
        const compiler = tool.startsWith("ld.") || tool === "ld" ? "gcc" : tool;
        Object.assign(e.vars, source.endsWith(".d") ? { DC: compiler } : { CC: compiler, CXX: compiler });
        register(e, words);
      });
    }
    for (const each of ${JSON.stringify(compiles)}) {
      row(each, "compile", (e, words) =>
        e.Object("^/it.o", each.source, { CCFLAGS: words, ASFLAGS: words, DFLAGS: words }));
    }
    for (const each of ${JSON.stringify(links)}) {
      row(each, "link", (e, words) => e.Program("^/app", each.source, {
        LD: each.tool,
        LDFLAGS: words,
        CCFLAGS: words.filter((word) => word.startsWith("-flto")),
        DFLAGS: words.filter((word) => word === "-betterC"),
      }));
    }`);
  const { stdout, stderr, code } = await p.run("--audit", "-k");
  assertEquals([stderr.split("\n").filter((line) => /^(audit:|Failed)/.test(line)), code], [[], 0], stderr);
  assertMatch(stdout, new RegExp(`The audit of ${4 + compiles.length + 2 * links.length} steps found nothing`));
}

Deno.test("the table of option sets has at least sixty rows", () => {
  assert([...Object.values(COMPILES), ...Object.values(LINKS)].flat().length >= 60);
});

e2e("the audit finds nothing in gcc's and the linkers' options", {
  tools: ["strace", "ld.gold", "ld.lld", "mold"],
}, async (p) => {
  p.write({ "profiles/main.c": FILES["main.c"] });
  await p.exec(
    "sh",
    "-c",
    "cd profiles && gcc -fprofile-generate -c main.c && gcc -fprofile-generate main.o && ./a.out",
  );
  await auditRows(p, ["gcc", "g++", "ld", "ld.lld"]);
});

e2e("the audit finds nothing in clang's options", {
  tools: ["strace", "clang", "ld.lld", "llvm-profdata"],
}, async (p) => {
  p.write({ "profiles/main.proftext": "main\n24\n1\n1\n" });
  await p.exec("llvm-profdata", "merge", "-o", "profiles/default.profdata", "profiles/main.proftext");
  await auditRows(p, ["clang"]);
});

for (const tool of ["gdc", "ldc2"]) {
  e2e(`the audit finds nothing in ${tool}'s options`, { tools: ["strace", tool] }, (p) => auditRows(p, [tool]));
}
