import { join } from "../lib/system/std_path.ts";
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
  console.log(`Wrote ${output} (${Math.round(Deno.statSync(output).size / 1e6)} MB)`);
  if (options["test-runtime"]) console.log("It holds a third party's copy of Deno's runtime: use it for tests only.");
});
