// Writes the rscons.d.ts that `--init` hands out, from mod.ts and what its exports refer to. With --check it only
// compares. `deno bundle --declaration` cannot serve: it drops the types that are used and not exported.
import ts from "npm:typescript@5.9.3";
import { join } from "../lib/system/std/path.ts";
import { ROOT } from "./shared/paths.ts";

const OUTPUT = join(ROOT, "lib/cli/init/declarations.txt");

/** The program of `entry`, in which each file is cut down to its declarations. */
function declaredProgram(entry: string): ts.Program {
  const options = { noLib: true, types: [], module: ts.ModuleKind.Preserve, allowImportingTsExtensions: true };
  const host = ts.createCompilerHost(options);
  host.readFile = (fileName) => ts.transpileDeclaration(Deno.readTextFileSync(fileName), { fileName }).outputText;
  return ts.createProgram([entry], options, host);
}

function statementOf(declaration: ts.Declaration): ts.Node {
  return ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
}

function textOf(statement: ts.Node, exported: boolean): string {
  const comment = ts.getJSDocCommentsAndTags(statement).map((doc) => `${doc.getText()}\n`).join("");
  return `${comment}${exported ? "export " : ""}${statement.getText().replace(/^export /, "")}`;
}

function declarationsOf(entry: string): string {
  const program = declaredProgram(entry), checker = program.getTypeChecker();
  const resolved = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const exported = new Set(
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!).map(resolved),
  );
  const wanted = new Set(exported);
  function addReferences(node: ts.Node): void {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    const declaration = symbol && resolved(symbol).declarations?.[0];
    if (declaration && ts.isSourceFile(statementOf(declaration).parent)) wanted.add(resolved(symbol));
    ts.forEachChild(node, addReferences);
  }
  const parts = new Map<string, string>();
  for (const symbol of wanted) {
    const statements = symbol.declarations!.map(statementOf);
    statements.forEach(addReferences);
    const text = statements.map((statement) => textOf(statement, exported.has(symbol))).join("\n");
    if ((parts.get(symbol.name) ?? text) !== text) throw new Error(`Two public types are named ${symbol.name}.`);
    parts.set(symbol.name, text);
  }
  const body = [...parts.values()].join("\n\n").replace(/^( {4})+/gm, (indent) => indent.slice(indent.length / 2));
  return `// The types of "rscons", written by \`rscons --init\`.\n// deno-fmt-ignore-file\n\n${body}\n\nexport {};\n`;
}

const text = declarationsOf(join(ROOT, "mod.ts"));
if (!Deno.args.includes("--check")) {
  Deno.writeTextFileSync(OUTPUT, text);
} else if (text !== Deno.readTextFileSync(OUTPUT)) {
  console.error("The types that --init writes are out of date. Run `deno task declarations`.");
  Deno.exit(1);
}
