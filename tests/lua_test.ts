import { copyLua, LUA_MISSING } from "./support/lua.ts";
import { assert, assertEquals, COMPILE_TOOLS, e2e, executablePath } from "./support/mod.ts";

const compiled = ({ lines }) => lines.flatMap((line) => /^Compiling (.*)/.exec(line)?.[1] ?? []).sort();

e2e("the executable builds Lua, rebuilds just what a change reaches, and cleans up", {
  tools: [...COMPILE_TOOLS, "strace"],
  missing: LUA_MISSING,
}, async (p) => {
  p.command = [await executablePath(), "-j2"];
  await copyLua(p);
  const original = p.list();
  const sources = original.filter((file) => file.endsWith(".c") && file !== "src/luac.c");
  const runLua = () => p.exec("build/lua", "-e", 'print(_VERSION, ("ab"):rep(2), math.sqrt(2^20))');

  assertEquals(compiled(await p.ok()), sources);
  assertEquals(await runLua(), "Lua 5.2\tabab\t1024\n");

  const trace = `${p.outside}/trace`;
  const second = await p.start("strace", "-f", "-qq", "-e", "trace=execve", "-o", trace, ...p.command).result;
  assertEquals([second.code, second.stdout, second.stderr], [0, "", ""]);
  assertEquals(p.read(trace).match(/execve\("[^"]*/g), [`execve("${p.command[0]}`]);

  for (const file of p.list()) Deno.utimeSync(p.path(file), new Date(), new Date());
  assertEquals((await p.ok()).stdout, "");

  const rules = (await p.exec("gcc", "-MM", ...sources)).replaceAll("\\\n", "").split("\n");
  const includers = sources.filter((_, index) => rules[index].includes("src/lctype.h"));
  assert(includers.length > 1 && includers.length < sources.length);
  p.write({ "src/lctype.h": `${p.read("src/lctype.h")}#define EDITED\n` });
  assertEquals(compiled(await p.ok()), includers);

  p.write({ "Rsconscript.ts": p.read("Rsconscript.ts").replace("-O2", "-O0") });
  assertEquals(compiled(await p.ok()), sources);
  assertEquals(await runLua(), "Lua 5.2\tabab\t1024\n");

  await p.ok("clean");
  const ownState = /^build\/(\.rscons\/|\.gitignore$|compile_commands\.json$|_configure\/config\.log$)/;
  assertEquals(p.list().filter((file) => !ownState.test(file)), original);
  assert(!p.exists("build/o"));
});
