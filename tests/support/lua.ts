import { copyFolder } from "../../scripts/shared/files.ts";
import { LUA_PACKAGE, luaSources } from "../../scripts/shared/lua.ts";
import type { Project } from "./project.ts";

/** For a test's `missing` option: empty unless Lua's sources cannot be had. Importing this file fetches them. */
export const LUA_MISSING: string[] = await luaSources().then(() => [], (error) => {
  console.error(error.message);
  return [`apt-get download ${LUA_PACKAGE}`];
});

/** Makes the project `examples/lua`, with Lua's sources in `src`. It builds `build/lua`. */
export async function copyLua(p: Project): Promise<void> {
  p.copyExample("lua");
  copyFolder(await luaSources(), p.path("src"));
}
