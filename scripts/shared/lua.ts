import { join } from "../../lib/system/std/path.ts";
import { capture } from "./command.ts";
import { once, temporaryFolder } from "./files.ts";
import { CACHE } from "./paths.ts";

/** The Debian package that carries Lua 5.2.4's sources. It is unpacked, never installed. */
export const LUA_PACKAGE = "librust-lua52-sys-dev";

/** The folder of Lua's C sources, fetched on first use. */
export function luaSources(): Promise<string> {
  return once(join(CACHE, "lua-5.2.4"), async (draft) => {
    using work = temporaryFolder(CACHE);
    await capture(["apt-get", "download", LUA_PACKAGE], { cwd: work.path });
    const [archive] = Deno.readDirSync(work.path);
    await capture(["dpkg-deb", "-x", archive.name, "unpacked"], { cwd: work.path });
    Deno.renameSync(join(work.path, "unpacked/usr/share/cargo/registry/lua52-sys-0.1.2/lua/src"), draft);
  });
}
