import { format as formatBytes } from "@std/fmt/bytes";
import { join } from "../lib/system/std/path.ts";
import { main } from "./shared/command.ts";
import { temporaryFolder } from "./shared/files.ts";
import { readOptions } from "./shared/options.ts";
import { DIST } from "./shared/paths.ts";
import { bundle } from "./ship/bundle.ts";
import { compile, executableName } from "./ship/compile.ts";

await main(async () => {
  const options = readOptions("deno task compile [--target=TARGET] [--output=FILE] [--test-runtime]", {
    string: ["target", "output"],
    boolean: ["test-runtime"],
  });
  const { target = Deno.build.target, output = join(DIST, executableName(target)) } = options;
  using work = temporaryFolder();
  await bundle(join(work.path, "rscons"));
  await compile(join(work.path, "rscons"), output, { target, testRuntime: options["test-runtime"] });
  console.log(`Wrote ${output} (${formatBytes(Deno.statSync(output).size)})`);
  if (options["test-runtime"]) console.log("It holds a third party's copy of Deno's runtime: use it for tests only.");
});
