import { suffixOf } from "../../toolchains/suffixes.ts";
import type { LanguageName, SourceSurvey } from "./survey.ts";

const CHECKS: Record<LanguageName, string> = { c: "checkCCompiler", cxx: "checkCxxCompiler", d: "checkDCompiler" };

const literal = (text: string): string => JSON.stringify(text);
const literals = (texts: readonly string[]): string => texts.map(literal).join(", ");
const plainName = (name: string): string =>
  name.replace(/[^\p{L}\p{N}_+-]+/gu, "_").replace(/^[_-]+|_+$/g, "") || "app";

/** Patterns that find the sources, and their like in future, without entering the build directory. */
function patternsFor({ sources }: SourceSurvey): string[] {
  const byTop = Map.groupBy(sources, (path) => path.slice(0, path.indexOf("/") + 1));
  return [...byTop].map(([top, paths]) => {
    const suffixes = [...new Set(paths.map(suffixOf))].sort();
    const suffix = suffixes.length > 1 ? `{${suffixes.join(",")}}` : suffixes[0];
    return `${top.replace(/[*?[{]/g, "[$&]")}${top && "**/"}*.${suffix}`;
  });
}

/** The expression for all sources but `excluded`, in which a folder ends in `/`. */
function sourcesExpression(found: SourceSurvey, excluded: readonly string[]): string {
  const all = `glob(${literals(patternsFor(found))})`;
  const inReach = (path: string): boolean =>
    found.sources.some((source) => source.split("/")[0] === path.split("/")[0]);
  const folders = excluded.filter((path) => path.endsWith("/") && inReach(path));
  const files = excluded.filter((path) => !path.endsWith("/") && (!path.endsWith(".d") || found.languages.has("d")));
  const tests = [
    ...files.length > 0 ? [`![${literals(files)}].includes(path)`] : [],
    ...folders.map((folder) => `!path.startsWith(${literal(folder)})`),
  ];
  return tests.length > 0 ? `${all}\n    .filter((path) => ${tests.join(" && ")})` : all;
}

/** A program for each `main`, named after its file, or after its folder if that says more. */
function programsFor({ mains }: SourceSurvey, project: string): Map<string, string> {
  const programs = new Map<string, string>();
  for (const main of mains) {
    const parts = main.replace(/\.[^.]+$/, "").split("/").filter((part) => !/^(main|app|src|source)$/.test(part));
    const stem = plainName(mains.length === 1 ? project : parts.at(-1) ?? project);
    let name = stem;
    // rscons keeps objects in `o` and D interfaces in `pc`.
    for (let n = 2; programs.has(name) || name === "o" || name === "pc"; n++) name = `${stem}${n}`;
    programs.set(name, main);
  }
  return programs;
}

function stepsFor(found: SourceSurvey, project: string, programs: Map<string, string>): string[] {
  const { mains, others } = found;
  if (mains.length === 0) return [`e.Library("^/lib${plainName(project)}.a", ${sourcesExpression(found, others)});`];
  if (mains.length === 1) return [`e.Program("^/${[...programs.keys()][0]}", ${sourcesExpression(found, others)});`];
  return [
    `const common = ${sourcesExpression(found, [...mains, ...others])};`,
    ...[...programs].map(([name, main]) => `e.Program("^/${name}", [${literal(main)}, common]);`),
  ];
}

/** A first script for what was found, and whether it has a `run` task. */
export function starterScript(found: SourceSurvey, project: string): { text: string; runs: boolean } {
  const { languages, includeFolders, importFolders, usesMath } = found;
  const checks = Object.entries(CHECKS).filter(([name]) => languages.has(name as LanguageName)).map(([, check]) =>
    check
  );
  const programs = programsFor(found, project), runs = programs.size === 1;
  const settings = Object.entries({
    CCFLAGS: languages.has("c") || languages.has("cxx") ? ["-O2", "-g", "-Wall"] : [],
    DFLAGS: languages.has("d") ? ["-O2", "-g"] : [],
    CPPPATH: includeFolders,
    D_IMPORT_PATH: importFolders,
    LIBS: usesMath && programs.size > 0 ? ["m"] : [],
  }).filter(([, values]) => values.length > 0).map(([name, values]) => `e.vars.${name}.push(${literals(values)});`);
  const runTask = `
task("run", { desc: "Run the program, with the words after --" }, ({ args }) => {
  sh([app.expand("^/${[...programs.keys()][0]}\${PROGSUFFIX}"), ...args]);
});
`;
  const text = `import { ${
    [...checks, "configure", "env", "glob", ...runs ? ["sh", "task"] : []].join(", ")
  } } from "rscons";

configure(() => {
${checks.map((check) => `  ${check}();`).join("\n")}
});

// "^/" is the build directory.
${runs ? "const app = " : ""}env((e) => {
${[...settings, ...stepsFor(found, project, programs)].map((line) => `  ${line}`).join("\n")}
});
${runs ? runTask : ""}`;
  return { text, runs };
}
