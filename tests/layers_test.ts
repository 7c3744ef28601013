import { fromFileUrl, join, relative, toFileUrl } from "../lib/system/std/path.ts";
import { capture } from "../scripts/shared/command.ts";
import { temporaryFolder, writeFile } from "../scripts/shared/files.ts";
import { ROOT } from "../scripts/shared/paths.ts";
import { assert, assertEquals } from "@std/assert";

/** From the top. docs/architecture.md lists them in the same order. */
const LAYERS = ["cli", "script", "configure", "builders", "env", "toolchains", "report", "engine", "system"];
/** The folders of lib/engine, likewise. The files directly in it stand above them, but for the two named here. */
const ENGINE_PARTS = ["execute", "clean", "schedule", "check", "workspace.ts", "events.ts", "store", "graph", "files"];
const ENTRY_POINTS = ["cli.ts", "mod.ts"];

const modulesUnder = (folder) =>
  [...Deno.readDirSync(join(ROOT, folder))].flatMap(({ name, isDirectory }) =>
    isDirectory ? modulesUnder(`${folder}/${name}`) : /\.[jt]s$/.test(name) ? [`${folder}/${name}`] : []
  );
const MODULES = [...ENTRY_POINTS, ...modulesUnder("lib")];
const ENGINE = modulesUnder("lib/engine");
const read = (file) => Deno.readTextFileSync(join(ROOT, file));

/** Every import of the product, as Deno itself reads them. `to` is a path in the checkout, or else the specifier. */
async function readImports() {
  using folder = temporaryFolder();
  const entry = join(folder.path, "all.ts");
  writeFile(entry, MODULES.map((file) => `import "${toFileUrl(join(ROOT, file))}";\n`).join(""));
  const { modules } = JSON.parse(await capture([Deno.execPath(), "info", "--json", "--no-config", "--no-lock", entry]));
  const name = (url) => url.startsWith("file:") ? relative(ROOT, fromFileUrl(url)).replaceAll("\\", "/") : url;
  return modules.filter(({ specifier }) => MODULES.includes(name(specifier))).flatMap((module) =>
    (module.dependencies ?? []).map(({ specifier, code, type, isDynamic = false }) => ({
      from: name(module.specifier),
      to: specifier.startsWith(".") ? name((code ?? type).specifier) : specifier,
      specifier,
      runs: code !== undefined,
      isDynamic,
    }))
  );
}
const IMPORTS = await readImports();

const show = (imports) => imports.map(({ from, to }) => `${from} imports ${to}`);
const depth = (file) => ENTRY_POINTS.includes(file) ? -1 : LAYERS.indexOf(file.split("/")[1]);

function reachable(from, imports) {
  const found = new Set(from);
  for (const file of found) for (const edge of imports) if (edge.from === file) found.add(edge.to);
  return found;
}

Deno.test("lib holds just the layers, and the architecture page lists them in order", () => {
  assertEquals([...Deno.readDirSync(join(ROOT, "lib"))].map(({ name }) => name).sort(), LAYERS.toSorted());
  const page = Deno.readTextFileSync(join(ROOT, "docs/architecture.md"));
  assertEquals([...page.matchAll(/^\| `lib\/(\w+)\/` /gm)].map((match) => match[1]), LAYERS);
});

Deno.test("imports point down the layers, and never leave lib", () => {
  const local = IMPORTS.filter(({ specifier }) => specifier.startsWith("."));
  assert(local.length > MODULES.length);
  const wrong = local.filter(({ from, to }) =>
    !(to.startsWith("lib/") || ENTRY_POINTS.includes(to)) || depth(to) < depth(from)
  );
  assertEquals(show(wrong), []);
});

Deno.test("imports point down the parts of the engine, which the architecture page lists in order", () => {
  const part = (file) => ENGINE_PARTS.indexOf(file.split("/")[2]);
  const inner = IMPORTS.filter(({ from, to }) => ENGINE.includes(from) && ENGINE.includes(to));
  assertEquals(show(inner.filter(({ from, to }) => part(to) < part(from))), []);
  const folders = ENGINE_PARTS.filter((name) => !name.endsWith(".ts"));
  assertEquals(
    [...read("docs/architecture.md").matchAll(/^\| `engine\/(\w+)\/` /gm)].map((match) => match[1]),
    folders,
  );
  assertEquals(ENGINE.filter((file) => file.split("/").length > 3 && part(file) < 0), []);
});

Deno.test("no module imports itself, however indirectly, not even for a type", () => {
  const below = new Map(MODULES.map((file) => [file, reachable([file], IMPORTS)]));
  assertEquals(show(IMPORTS.filter(({ from, to }) => below.get(to)?.has(from))), []);
});

/** The lines of these files that match, each with its place. */
const linesMatching = (files, pattern) =>
  files.flatMap((file) =>
    read(file).split("\n").flatMap((line, i) => pattern.test(line) ? `${file}:${i + 1}: ${line.trim()}` : [])
  );

Deno.test("the engine names no tool and no suffix of a source, a header or a binary", () => {
  const tools = /\b(gcc|clang|gdc|ldc2?|ld|lld|ar|cc1?|msvc|s?ccache|distcc|icecc|bison|flex)\b|\bg\+\+/i;
  const suffix = "(?:c|cc|cpp|cxx|cppm|d|di|s|h|hh|hpp|hxx|inc|def|gch|pch|o|obj|a|lib|so|dll|dylib)";
  // In a string, a comment or a pattern; a property such as `step.def` is none.
  const suffixes = new RegExp(
    `["'\`][^"'\`\\s]*\\.${suffix}["'\`]|\\s\\.${suffix}\\b|\\\\\\.(\\((\\?:)?)?${suffix}\\b`,
    "i",
  );
  for (const sample of [`endsWith(".di")`, "/\\.(?:h|hh)$/", "// a .gch file", `"x.cpp"`]) {
    assert(suffixes.test(sample));
  }
  assertEquals([...linesMatching(ENGINE, tools), ...linesMatching(ENGINE, suffixes)], []);
});

Deno.test("only the store knows the format of the records", () => {
  const isStore = (file) => file.startsWith("lib/engine/store/");
  const format = ["layout", "tables", "journal", "compaction"].map((name) => `lib/engine/store/${name}.ts`);
  assertEquals(format.filter((file) => !MODULES.includes(file)), []);
  assertEquals(show(IMPORTS.filter(({ from, to }) => format.includes(to) && !isStore(from))), []);
  assertEquals(linesMatching(ENGINE.filter((file) => !isStore(file)), /\.offset\b/), []);
});

Deno.test("in the engine only clean/ deletes, and the store its own files", () => {
  const others = ENGINE.filter((file) => !/^lib\/engine\/(clean|store)\//.test(file));
  assertEquals(linesMatching(others, /removeSync|removeQuietly|tryRemove|\b(disk|remover)\.remove\(/), []);
});

Deno.test("checking whether a step is up to date writes no record", () => {
  const check = ENGINE.filter((file) => file.startsWith("lib/engine/check/"));
  assert(check.length > 0);
  assertEquals(linesMatching(check, /records\.(save|begin|set\w+|forget|noteFolders|sync)\(|makeFolders/), []);
});

Deno.test("no specifier needs an import map, and each package has an exact version", () => {
  assertEquals(show(IMPORTS.filter(({ specifier }) => !/^(\.|node:|npm:.+@\d+\.\d+\.\d+)/.test(specifier))), []);
});

Deno.test("starting rscons loads no node: module, and no package but the standard library", () => {
  const eager = IMPORTS.filter(({ runs, isDynamic }) => runs && !isDynamic);
  const atStart = reachable(ENTRY_POINTS, eager);
  const costly = eager.filter(({ from, to }) => atStart.has(from) && /^(node:|npm:(?!deno-std@))/.test(to));
  assertEquals(show(costly), []);
});

Deno.test("every module in lib is used", () => {
  const used = reachable(ENTRY_POINTS, IMPORTS);
  assertEquals(MODULES.filter((file) => !used.has(file)), []);
});
