// Only a changed script gets here, so only it pays for loading the two packages.
import { failureAt } from "../failure.ts";
import { stripTypes } from "./strip_types.ts";
import { BODY, HOST, type Translation } from "./translation.ts";

/** What es-module-lexer tells of an import. `d` is where a dynamic one's parenthesis stands. */
interface Lexed {
  n: string | undefined;
  s: number;
  e: number;
  ss: number;
  se: number;
  d: number;
}
const STATIC = -1, META = -2;

/** It may also match in a comment or a string, which only costs some memory. */
const MAY_EXPORT = /(^|[;{}]|\*\/)\s*export\b/m;

const lineEnds = (text: string): string => text.replace(/[^\n]/g, "");

/** What `import { a, b as c } from` binds, each as its name and its local name; undefined for any other form. */
function namedImports(head: string): string[][] | undefined {
  const items = /^import\s*\{([\w$\s,]*)\}\s*from\s*$/.exec(head)?.[1].split(",");
  const bindings = items?.map((item) => item.trim()).filter(Boolean).map((item) => item.split(/\s+as\s+/));
  return bindings?.map(([name, local = name]) => [name, local]);
}

function asDirect(body: Translation["parts"], imported: readonly (string[][] | undefined)[]): Translation["direct"] {
  if (body.includes(null) || imported.includes(undefined)) return undefined;
  const bindings = (imported as string[][][]).flat(), pattern = bindings.map((binding) => binding.join(": "));
  const code = `"use strict"; (async function (${HOST}) { const { ${pattern} } = ${HOST}; {${body.join("")}\n}})`;
  return { code, names: bindings.map(([name]) => name) };
}

export async function translate(
  file: string,
  text: string,
  { main, typed }: { main: boolean; typed: boolean },
): Promise<Translation> {
  const code = await stripTypes(file, text, typed);
  const lineAt = (offset: number): number => lineEnds(code.slice(0, offset)).length + 1;
  const { parse } = await import("npm:es-module-lexer@1.7.0/js");
  let imports: readonly Lexed[];
  try {
    [imports] = parse(code) as unknown as [Lexed[]];
  } catch (error) {
    throw failureAt({ file, line: lineAt((error as { idx?: number }).idx ?? 0) }, "Syntax error: Unexpected token");
  }

  const body: Translation["parts"] = [], moved: Translation["parts"] = [], movedLines: number[] = [];
  const imported: (string[][] | undefined)[] = [];
  let copied = 0;
  const replace = (start: number, end: number, ...parts: Translation["parts"]): void => {
    body.push(code.slice(copied, start), ...parts, lineEnds(code.slice(start, end)));
    copied = end;
  };
  for (const { n, s, e, ss, se, d } of imports) {
    if (d === META) replace(s, e, `${HOST}.meta(`, null, ")");
    else if (d !== STATIC) replace(ss, d + 1, `${HOST}.import(`, null, ", ");
    else {
      const head = code.slice(ss, s - 1), attributes = code.slice(e + 1, se).trim().replaceAll("\n", " ");
      const request = { specifier: n!, attributes, line: lineAt(s) };
      imported.push(n === "rscons" && attributes === "" ? namedImports(head) : undefined);
      moved.push("\n", head, request, ";");
      for (let line = lineAt(ss); line <= request.line; line++) movedLines.push(line);
      replace(ss, se, ";");
    }
  }
  body.push(code.slice(copied));

  // The runtime never lets go of a module, nor of its top-level variables, which lead to the whole build. In a scope
  // of their own they go when the run is over. An imported file gets a block, as an `await` would delay its importers.
  const exports = MAY_EXPORT.test(code);
  const [open, close] = exports ? ["", ""] : main ? [`export const ${BODY} = async () => {`, "};"] : ["{", "}"];
  const lineCount = lineAt(code.length);
  return {
    parts: [open, ...body, `\n${close}`, ...moved],
    movedLines: [lineCount, ...movedLines],
    lineCount,
    direct: main && !exports ? asDirect(body, imported) : undefined,
  };
}
