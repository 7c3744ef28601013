import { dirname, join, toFileUrl } from "../lib/system/std/path.ts";
import { exists } from "../scripts/shared/paths.ts";
import * as api from "../mod.ts";
import { assert, assertEquals, e2e, ROOT } from "./support/mod.ts";

const FENCED = /^( *)```(\w*)\n([^]*?)^\1```$/gm;

const MANUAL = [...Deno.readDirSync(join(ROOT, "docs"))].map(({ name }) => `docs/${name}`)
  .filter((page) => page.endsWith(".md")).sort();
const PAGES = ["README.md", ...MANUAL];
const read = (page) => Deno.readTextFileSync(join(ROOT, page));

const blocks = (page) =>
  [...read(page).matchAll(FENCED)].map(({ 2: language, 3: code, index, input }) => ({
    page,
    language,
    code,
    line: input.slice(0, index).split("\n").length + 1,
  }));

/** All that the reference pages set as code. A mention in the migration guide alone does not document a name. */
const REFERENCE = MANUAL.filter((page) => page !== "docs/migrating.md").flatMap((page) => [
  ...blocks(page).map(({ code }) => code),
  ...read(page).replace(FENCED, "").match(/`[^`]+`/g) ?? [],
]).join("\n");

function assertDocumented(names, atLeast) {
  assert(names.length >= atLeast, `Found only ${names}`);
  const isMentioned = (name) => new RegExp(`(?<![\\w-])${RegExp.escape(name)}(?![\\w-])`).test(REFERENCE);
  assertEquals(names.filter((name) => !isMentioned(name)), []);
}

e2e("every TypeScript example in the README and the manual type-checks", async (p) => {
  const examples = PAGES.flatMap(blocks).filter(({ language }) => ["ts", "typescript"].includes(language));
  assert(examples.length > MANUAL.length);
  for (const { page, line, code } of examples) {
    // The padding makes an error's line number that of the page.
    p.write({ [`${page}.${line}.ts`]: `${"\n".repeat(line - 1)}${code}export {};\n` });
  }
  p.write({ "deno.json": JSON.stringify({ imports: { rscons: toFileUrl(join(ROOT, "mod.ts")) }, lock: false }) });
  await p.exec(Deno.execPath(), "check", "--quiet", ".", { env: { NO_COLOR: "1" } });
});

e2e("the manual names every option", async (p) => {
  assertDocumented((await p.ok("--help")).stdout.match(/(?<=^|[\s,])(--[a-z][a-z-]+|-[a-zA-Z]\b)/gm), 30);
});

Deno.test("the manual names every export", () => assertDocumented(Object.keys(api), 60));

Deno.test("the manual names every default variable", () => assertDocumented(Object.keys(api.defaultVars), 80));

e2e("the manual names every builder and every other member of an environment", async (p) => {
  p.script(`
    const e = env();
    const inherited = (object) => object === Object.prototype ? [] : [
      ...Object.getOwnPropertyNames(object),
      ...inherited(Object.getPrototypeOf(object)),
    ];
    console.log(JSON.stringify(inherited(e).filter((name) => name !== "constructor")));`);
  assertDocumented(JSON.parse((await p.ok()).stdout), 40);
});

Deno.test("the README lists every page of the manual", () => {
  assertEquals(MANUAL.filter((page) => !read("README.md").includes(`](${page})`)), []);
});

Deno.test("every link leads to a file of the repository, and to a heading that it has", () => {
  const prose = (page) => read(page).replace(FENCED, "");
  const anchors = (page) =>
    [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
    );
  const broken = PAGES.flatMap((page) =>
    [...prose(page).replace(/`[^`]+`/g, "").matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, path, anchor]) => {
        const file = path ? join(dirname(page), path) : page;
        return file.startsWith("..") || !exists(join(ROOT, file)) || (anchor && !anchors(file).includes(anchor));
      }).map(([link]) => `${page}: ${link}`)
  );
  assertEquals(broken, []);
});

e2e("the project of the getting-started page builds, and runs its task", async (p) => {
  // A block that begins with a file's name in a comment is that file; a later one replaces it.
  for (const { code } of blocks("docs/getting-started.md")) {
    const file = /^\/\/ (\S+\.\w+)\n/.exec(code)?.[1];
    if (!file) continue;
    p.write({ [file]: code });
    if (file === "Rsconscript.ts") await p.ok();
  }
  assertEquals((await p.ok("run", "--side=4")).stdout, "The diagonal is 5.66\n");
});
