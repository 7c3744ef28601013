import { copyLua } from "../support/lua.ts";
import { assert, assertEquals, findTool, type Project, type Running, waitUntil } from "../support/mod.ts";

export const GCC = findTool("gcc")!;

/** A program of two sources that prints the number in its header. */
export function writeSmallProgram(p: Project, setup = ""): void {
  p.write({
    "number.h": "#define NUMBER 1\n",
    "number.c": '#include "number.h"\nint number(void) { return NUMBER; }\n',
    "main.c": '#include <stdio.h>\nint number(void);\nint main(void) { printf("%d", number()); }\n',
  });
  p.script(`env((e) => { ${setup}; e.Program("^/app", ["main.c", "number.c"]); });`);
}

export const SMALL_BUILD = ["Compiling main.c", "Compiling number.c", "Linking build/app"];

/** Checks that the small program's build knows its header. */
export async function assertHeaderIsTracked(p: Project, ...args: string[]): Promise<void> {
  assertEquals((await p.ok(...args)).lines, []);
  p.write({ "number.h": "#define NUMBER 42\n" });
  assertEquals((await p.ok(...args)).lines, ["Compiling number.c", "Linking build/app"]);
  assertEquals(await p.exec("build/app"), "42");
}

/** Lua without optimisation, which compiles three times as fast. */
export async function writeLua(p: Project): Promise<void> {
  await copyLua(p);
  p.write({ "Rsconscript.ts": p.read("Rsconscript.ts").replace('"-O2"', '"-O0"') });
}

export async function assertLuaRuns(p: Project): Promise<void> {
  const program = `
    local words = {}
    for word in coroutine.wrap(function() for w in ("c a b"):gmatch("%a") do coroutine.yield(w) end end) do
      table.insert(words, word:upper())
    end
    table.sort(words)
    collectgarbage()
    io.write(table.concat(words), " ", load(string.dump(function() return 2^10 end))(), " ", bit32.bor(4, math.abs(-3)))`;
  assertEquals(await p.exec("build/lua", "-e", program), "ABC 1024 7");
}

export const compilesIn = (lines: string[]): string[] => lines.filter((line) => line.startsWith("Compiling "));

/** Starts a server on a free port of 127.0.0.1, and waits until it listens. */
export async function startServer(start: (port: number) => Running): Promise<{ port: number; server: Running }> {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = listener.addr;
  listener.close();
  const server = start(port);
  await waitUntil(async () => {
    assert(!server.ended, `The server ended:\n${server.stdout}${server.stderr}`);
    return await Deno.connect({ hostname: "127.0.0.1", port }).then((socket) => (socket.close(), true), () => false);
  }, `a server on port ${port}`);
  return { port, server };
}
