import { RsconsError } from "../lib/system/errors.ts";
import { basename, join, resolve } from "../lib/system/std/path.ts";
import { VERSION } from "../lib/system/version.ts";
import { main } from "./shared/command.ts";
import { replace, writeFile } from "./shared/files.ts";
import { readOptions } from "./shared/options.ts";
import { PATH_SEPARATOR } from "./shared/paths.ts";
import { bundle, RUN_BUNDLE } from "./ship/bundle.ts";

const WINDOWS = Deno.build.os === "windows";

/** The folder that `deno install -g` would use. */
function binFolder(): string {
  const home = Deno.env.get(WINDOWS ? "USERPROFILE" : "HOME");
  const root = Deno.env.get("DENO_INSTALL_ROOT") || (home && join(home, ".deno"));
  if (!root) throw new RsconsError("There is no home folder. Set DENO_INSTALL_ROOT to the folder to install into.");
  // A task runs in the checkout, wherever it was typed.
  const folder = resolve(Deno.env.get("INIT_CWD") ?? ".", root);
  return basename(folder) === "bin" ? folder : join(folder, "bin");
}

/** Names this very Deno first, since one that npx started is on no PATH afterwards. */
function launcher(program: string): string {
  const run = RUN_BUNDLE.join(" ");
  if (WINDOWS) return `@"${Deno.execPath()}" ${run} "%~dp0.rscons\\rscons.js" %*\r\n`;
  const quote = (word: string) => `'${word.replaceAll("'", "'\\''")}'`;
  return `#!/bin/sh
deno=${quote(Deno.execPath())}
[ -x "$deno" ] || deno=deno
exec "$deno" ${run} ${quote(program)} "$@"
`;
}

await main(async () => {
  readOptions("[DENO_INSTALL_ROOT=FOLDER] deno task install", {});
  const bin = binFolder();
  const program = join(bin, ".rscons", "rscons.js");
  const command = join(bin, WINDOWS ? "rscons.cmd" : "rscons");
  await bundle(program);
  await replace(command, (draft) => writeFile(draft, launcher(program), { mode: 0o755 }));
  console.log(`Installed rscons ${VERSION} as ${command}`);
  const onPath = (Deno.env.get("PATH") ?? "").split(PATH_SEPARATOR).some((folder) => resolve(folder) === bin);
  if (!onPath) console.log(`Add ${bin} to PATH to run it by name.`);
});
