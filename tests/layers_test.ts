import { fromFileUrl, join, relative, toFileUrl } from "../lib/system/std_path.ts";
import { capture } from "../scripts/shared/command.ts";
import { temporaryFolder, writeFile } from "../scripts/shared/files.ts";
import { ROOT } from "../scripts/shared/paths.ts";
import { assert, assertEquals } from "@std/assert";

/** From the top. docs/architecture.md lists them in the same order. */
const LAYERS = ["cli", "script", "configure", "builders", "env", "report", "engine", "system"];
const DOORS = ["cli.ts", "mod.ts"];

const modulesUnder = (folder) =>
  [...Deno.readDirSync(join(ROOT, folder))].flatMap(({ name, isDirectory }) =>
    isDirectory ? modulesUnder(`${folder}/${name}`) : /\.[jt]s$/.test(name) ? [`${folder}/${name}`] : []
  );
const MODULES = [...DOORS, ...modulesUnder("lib")];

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
const depth = (file) => DOORS.includes(file) ? -1 : LAYERS.indexOf(file.split("/")[1]);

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
    !(to.startsWith("lib/") || DOORS.includes(to)) || depth(to) < depth(from)
  );
  assertEquals(show(wrong), []);
});

Deno.test("no module imports itself, however indirectly, for more than a type", () => {
  const running = IMPORTS.filter(({ runs }) => runs);
  const below = new Map(MODULES.map((file) => [file, reachable([file], running)]));
  assertEquals(show(running.filter(({ from, to }) => below.get(to)?.has(from))), []);
});

Deno.test("no specifier needs an import map, and each package has an exact version", () => {
  assertEquals(show(IMPORTS.filter(({ specifier }) => !/^(\.|node:|npm:.+@\d+\.\d+\.\d+)/.test(specifier))), []);
});

Deno.test("starting rscons loads no node: module, and no package but the standard library", () => {
  const eager = IMPORTS.filter(({ runs, isDynamic }) => runs && !isDynamic);
  const atStart = reachable(DOORS, eager);
  const costly = eager.filter(({ from, to }) => atStart.has(from) && /^(node:|npm:(?!deno-std@))/.test(to));
  assertEquals(show(costly), []);
});

Deno.test("every module in lib is used", () => {
  const used = reachable(DOORS, IMPORTS);
  assertEquals(MODULES.filter((file) => !used.has(file)), []);
});
