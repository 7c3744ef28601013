import { RsconsError } from "../../lib/system/errors.ts";
import { join } from "../../lib/system/std/path.ts";
import { capture } from "./command.ts";
import { once, temporaryFolder, writeFile } from "./files.ts";
import { CACHE } from "./paths.ts";

/** Lines for sources.list that give the source packages of the repositories that this machine installs from. */
async function sourceRepositories(): Promise<string> {
  const format = "deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)";
  const lines = await capture([
    "apt-get",
    "indextargets",
    "--format",
    format,
    "Created-By: Packages",
    "Origin: Debian",
  ]);
  return [...new Set(lines.split("\n"))].join("\n");
}

/** The folder of expat's sources as upstream released them, fetched from Debian's source package on first use. */
export function expatSources(): Promise<string> {
  return once(join(CACHE, "expat"), async (draft) => {
    using work = temporaryFolder(CACHE);
    const cwd = work.path;
    writeFile(join(cwd, "sources.list"), await sourceRepositories());
    Deno.mkdirSync(join(cwd, "lists/partial"), { recursive: true });
    // With a list and state of its own, apt needs no root and leaves the machine's as they are.
    const settings = [
      `Dir::Etc::SourceList=${cwd}/sources.list`,
      "Dir::Etc::SourceParts=-",
      `Dir::State::Lists=${cwd}/lists`,
      `Dir::Cache=${cwd}`,
    ];
    const apt = ["apt-get", ...settings.flatMap((setting) => ["-o", setting])];
    await capture([...apt, "update"], { cwd });
    await capture([...apt, "source", "--download-only", "--tar-only", "expat"], { cwd });
    const archive = [...Deno.readDirSync(cwd)].find(({ name }) => /\.orig\.tar\.\w+$/.test(name));
    if (!archive) throw new RsconsError("Debian's source package of expat holds no archive from upstream.");
    Deno.mkdirSync(join(cwd, "unpacked"));
    await capture(["tar", "-xf", archive.name, "-C", "unpacked", "--strip-components=1"], { cwd });
    Deno.renameSync(join(cwd, "unpacked/expat"), draft);
  });
}
