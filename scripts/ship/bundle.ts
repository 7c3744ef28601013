import { fingerprint } from "../../lib/system/fs/hash.ts";
import { join, toFileUrl } from "../../lib/system/std/path.ts";
import { VERSION } from "../../lib/system/version.ts";
import { capture } from "../shared/command.ts";
import { replace, temporaryFolder, writeFile } from "../shared/files.ts";
import { ROOT } from "../shared/paths.ts";
import { type Contents, pack } from "./contents.ts";
import { BUNDLE_GLOBAL, copyFlattened } from "./flatten.ts";

/** What the bundler calls the output for the entry of `copyFlattened`. */
const MAIN = "entry.js";

/**
 * Fresh memory is slow to touch, so a young generation of one size beats one that grows; and a run is too short for
 * V8's top compiler to pay, while the middle one pays sooner than V8 expects. At V8's own first limit, a full
 * collection would fall in every run with 10,000 sources.
 * Deno refuses a flag that V8 has dropped, so only long-standing ones belong here.
 */
export const V8_FLAGS = "--v8-flags=--min-semi-space-size=4,--max-semi-space-size=4,--initial-old-space-size=48," +
  "--noopt,--invocation-count-for-maglev=150";

/** Deno caches only code that was compiled before the run began. An executable has no such cache, and stays lazy. */
const BUNDLE_V8_FLAGS = `${V8_FLAGS},--nolazy`;

/**
 * How Deno runs a bundle, whatever its name and whatever configuration lies around it. Unless quiet, Deno erases the
 * terminal's line at each import.
 */
export const RUN_BUNDLE: string[] = ["run", "-Aq", "--ext=js", "--no-config", BUNDLE_V8_FLAGS];

const NO_DENO =
  "rscons needs Deno, which is not on PATH. To get it, see https://docs.deno.com/runtime/getting_started/installation/";

/** Not every `env` can pass options. The shell runs the second line, which to Deno is a string and a comment. */
const SHELL_LINES = `#!/bin/sh
":" //; command -v deno >/dev/null || { echo "${NO_DENO}" >&2; exit 127; }; exec deno ${RUN_BUNDLE.join(" ")} "$0" "$@"
`;

/** Starts the bundle beside it on Windows. cmd gives 9009 for a program that it does not find. */
const WINDOWS_COMMAND = `@echo off
deno ${RUN_BUNDLE.map((word) => `"${word}"`).join(" ")} "%~dpn0" %*
if %errorlevel% equ 9009 (echo ${NO_DENO}>&2& exit /b 127)
exit /b %errorlevel%
`.replaceAll("\n", "\r\n");

/** The licences of what the bundle holds ask for these notices. */
const NOTICES = `
It holds parts of these, under the same licence:
  Deno's standard library, copyright 2018-2025 the Deno authors
  Sucrase, copyright 2012-2018 various contributors
  es-module-lexer, copyright 2018-2022 Guy Bedford
  lines-and-columns, copyright 2015 Brian Donovan
  @jridgewell/gen-mapping and sourcemap-codec, copyright 2024 Justin Ridgewell
and of ts-interface-checker, by Grist Labs, under the Apache License 2.0, https://www.apache.org/licenses/LICENSE-2.0
`;

function header(): string {
  const licence = Deno.readTextFileSync(join(ROOT, "LICENSE"));
  return `${SHELL_LINES}/*\nrscons ${VERSION}\n\n${licence}${NOTICES}*/\n`;
}

/** The bundler's output, with names that the user's cache can hold beside those of other versions. */
async function contentsOf(folder: string): Promise<Contents> {
  const files = [...Deno.readDirSync(folder)].map(({ name }) => name).filter((name) => name !== MAIN).sort();
  files.unshift(MAIN);
  const code = files.map((name) => Deno.readTextFileSync(join(folder, name)));
  const version = fingerprint(code.join("\0")), names = files.map((_, index) => `${version}-${index}.mjs`);
  // Deno would read at once all that a dynamic import names in plain text.
  const relink = (whole: string, start: string, file: string): string => {
    const name = names[files.indexOf(file)];
    return !name ? whole : start === "import(" ? `${BUNDLE_GLOBAL}.loadLate("${name}"` : `${start}"./${name}"`;
  };
  const texts = code.map((text) => text.replace(/\b(import\(|import ?|from ?)"\.\/([^"]+)"/g, relink));
  return { version, names, packed: await pack(texts) };
}

/** Writes all of rscons as one executable JavaScript file. */
export async function bundle(output: string): Promise<void> {
  using work = temporaryFolder();
  // A copy of the lock file pins the versions, and leaves the original alone.
  const lock = join(work.path, "deno.lock");
  Deno.copyFileSync(join(ROOT, "deno.lock"), lock);
  const minify = (...args: string[]): Promise<string> =>
    capture([Deno.execPath(), "bundle", "--quiet", "--no-config", `--lock=${lock}`, "--minify", ...args], {
      cwd: work.path,
    });
  await minify("--code-splitting", "--outdir=out", copyFlattened(work.path));
  const contents = await contentsOf(join(work.path, "out")), starter = toFileUrl(join(ROOT, "scripts/ship/starter.ts"));
  writeFile(join(work.path, "start.ts"), `import { start } from "${starter}";\nstart(${JSON.stringify(contents)});\n`);
  await minify("--output=start.js", "start.ts");
  const text = header() + Deno.readTextFileSync(join(work.path, "start.js"));
  await replace(output, (draft) => writeFile(draft, text, { mode: 0o755 }));
}

/** Writes the bundle, and beside it the `.cmd` that starts it on Windows. */
export async function bundleWithCommand(output: string): Promise<void> {
  await bundle(output);
  await replace(`${output}.cmd`, (draft) => writeFile(draft, WINDOWS_COMMAND));
}
