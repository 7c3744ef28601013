// The gate for a change, here and in CI.
import { join } from "../lib/system/std/path.ts";
import { deno } from "./shared/command.ts";
import { temporaryFolder } from "./shared/files.ts";
import { exists, ROOT } from "./shared/paths.ts";
import { Tally } from "./shared/tally.ts";

/** These choose their own way of shipping, so a second run would only repeat the first. */
const SAME_IN_EVERY_MODE = ["bench", "docs", "gate", "guarantees/growth", "install", "lua", "shipping", "start"].map((
  name,
) => join(ROOT, "tests", `${name}_test.ts`));

function endToEndFiles(folder: string): string[] {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) => {
    const path = join(folder, name);
    if (isDirectory) return endToEndFiles(path);
    if (!name.endsWith("_test.ts") || SAME_IN_EVERY_MODE.includes(path)) return [];
    return /\b(e2e|Project|rsconsCommand)\b/.test(Deno.readTextFileSync(path)) ? [path] : [];
  });
}

const tally = new Tally();

for (const args of [["fmt", "--check"], ["lint"], ["task", "check"], ["task", "example"]]) {
  const name = `deno ${args.join(" ")}`;
  console.log(`== ${name}`);
  if (!(await deno(args, { cwd: ROOT }))) tally.failures.push(name);
}

for (const [mode, files] of [["bundle", []], ["compiled", endToEndFiles(join(ROOT, "tests"))]] as const) {
  const name = `RSCONS_TEST_MODE=${mode} deno task test`;
  console.log(`== ${name}`);
  using folder = temporaryFolder();
  const report = join(folder.path, "report.xml");
  const args = ["task", "--quiet", "test", `--junit-path=${report}`, ...files];
  const succeeded = await deno(args, { cwd: ROOT, env: { RSCONS_TEST_MODE: mode } });
  tally.addReport(name, exists(report) ? Deno.readTextFileSync(report) : "", succeeded);
}

console.log(String(tally));
if (tally.failures.length > 0) Deno.exitCode = 1;
