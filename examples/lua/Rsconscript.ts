// Builds Lua 5.2. Copy the `src` folder of Lua's sources beside this script.
import { env, glob } from "rscons";

env((e) => {
  e.vars.CCFLAGS.push("-O2", "-Wall");
  e.vars.CPPDEFINES.push("LUA_COMPAT_ALL", "LUA_USE_POSIX");
  e.vars.LIBS.push("m");
  const library = e.Library("^/liblua.a", glob("src/*.c").filter((file) => !/\/luac?\.c$/.test(file)));
  e.Program("^/lua", ["src/lua.c", library]);
});
