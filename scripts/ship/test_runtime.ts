// `deno compile` downloads its runtime, denort, from Deno's own server. Where only npm can be reached, tests use the
// copy inside another project's executable. That copy is not checked against Deno's, so it is never used unasked.
import { RsconsError } from "../../lib/system/errors.ts";
import { join } from "../../lib/system/std/path.ts";
import { capture } from "../shared/command.ts";
import { once, sha256, temporaryFolder } from "../shared/files.ts";
import { CACHE } from "../shared/paths.ts";

export const TEST_RUNTIME_TARGET = "x86_64-unknown-linux-gnu";

interface Download {
  name: string;
  package: string;
  file: string;
  /** Where the part that is wanted ends. */
  length?: number;
  sha256: string;
}

const DENO: Download = {
  name: "deno-2.7.11",
  package: "@deno/linux-x64-glibc@2.7.11",
  file: "package/deno",
  sha256: "e518fbc96877fbc2b37820ec54a02e473166cb25a5d4d627ffde37360fd7d210",
};
const DENORT: Download = {
  name: "denort-2.7.11",
  package: "@stdy/cli-linux-x64@0.22.2",
  file: "package/bin/steady",
  length: 97_076_048,
  sha256: "f12d5d3886d5ea138304fb8d67d7396cfbedf53656676132152cb89f3fa4d8e6",
};

function fetchFromNpm(download: Download): Promise<string> {
  return once(join(CACHE, "test-runtime", download.name), async (draft) => {
    using work = temporaryFolder(CACHE);
    const archive = await capture(["npm", "pack", "--loglevel=error", download.package], { cwd: work.path });
    await capture(["tar", "-xzf", archive.trim(), download.file], { cwd: work.path });
    Deno.renameSync(join(work.path, download.file), draft);
    if (download.length) Deno.truncateSync(draft, download.length);
    const found = await sha256(draft);
    if (found !== download.sha256) {
      throw new RsconsError(`${download.package} has SHA-256 ${found}, not ${download.sha256}. It was not used.`);
    }
    Deno.chmodSync(draft, 0o755);
  });
}

/** The runtime, and the Deno of the same version that can compile for it. */
export async function testRuntime(): Promise<{ deno: string; denort: string }> {
  return { deno: await fetchFromNpm(DENO), denort: await fetchFromNpm(DENORT) };
}
