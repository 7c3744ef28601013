import { messageOf, RsconsError } from "../lib/system/errors.ts";
import { join } from "../lib/system/std/path.ts";
import { VERSION } from "../lib/system/version.ts";
import { main } from "./shared/command.ts";
import { readOptions } from "./shared/options.ts";
import { DIST } from "./shared/paths.ts";
import { release } from "./ship/release.ts";

await main(async () => {
  const { output = DIST } = readOptions("deno task release [--output=FOLDER]", { string: ["output"] });
  const folder = join(output, `rscons-${VERSION}`);
  // A release holds only runtimes that come from Deno.
  Deno.env.delete("DENORT_BIN");
  try {
    await release(folder);
  } catch (error) {
    throw new RsconsError(`${messageOf(error)}\nNo release was written.`);
  }
  console.log(`Wrote ${folder}:\n${Deno.readTextFileSync(join(folder, "SHA256SUMS")).trimEnd()}`);
});
