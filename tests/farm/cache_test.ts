import { LUA_MISSING } from "../support/lua.ts";
import { assert, assertEquals, e2e, Project } from "../support/mod.ts";
import {
  assertHeaderIsTracked,
  assertLuaRuns,
  compilesIn,
  startServer,
  writeLua,
  writeSmallProgram,
} from "./fixtures.ts";

async function ccacheCounts(p: Project): Promise<Record<string, number>> {
  const rows = (await p.exec("ccache", "--print-stats")).trim().split("\n").map((line) => line.split("\t"));
  return Object.fromEntries(rows.map(([name, count]) => [name, Number(count)]));
}

e2e("a second checkout gets every compile from ccache's Redis server", {
  tools: ["ccache", "redis-server"],
  missing: LUA_MISSING,
}, async (first) => {
  const { port } = await startServer((port) =>
    first.start("redis-server", "--bind", "127.0.0.1", "--port", String(port), "--save", "", { cwd: ".." })
  );
  await using second = await Project.create("another checkout");
  for (const p of [first, second]) {
    await writeLua(p);
    p.env = {
      RSCONS_LAUNCHER: "ccache",
      CCACHE_DIR: p.path("../ccache"),
      CCACHE_REMOTE_STORAGE: `redis://127.0.0.1:${port}|connect-timeout=60000|operation-timeout=60000`,
    };
  }
  const compiles = compilesIn((await first.ok()).lines).length;
  assertEquals([compiles, (await ccacheCounts(first)).cache_miss], [33, 33]);

  const { stdout } = await second.ok("-v");
  assert(stdout.includes("ccache gcc -c") && !stdout.includes(second.outside), stdout);
  const counts = await ccacheCounts(second);
  assertEquals([counts.cache_miss, counts.direct_cache_hit + counts.preprocessed_cache_hit], [0, compiles]);
  assert(counts.remote_storage_hit >= compiles);
  await assertLuaRuns(second);

  second.write({ "src/lctype.h": `${second.read("src/lctype.h")}\n/* edited */\n` });
  assertEquals(compilesIn((await second.ok()).lines).length, 3);
});

e2e("sccache answers the compiles of a cleaned project", { tools: ["sccache"] }, async (p) => {
  writeSmallProgram(p);
  p.write({ "../sccache.toml": "" });
  p.env = { RSCONS_LAUNCHER: "sccache", SCCACHE_DIR: p.path("../sccache"), SCCACHE_CONF: p.path("../sccache.toml") };
  await startServer((port) => {
    p.env.SCCACHE_SERVER_PORT = String(port);
    return p.start("sccache", { env: { SCCACHE_START_SERVER: "1", SCCACHE_NO_DAEMON: "1" } });
  });
  await p.ok();
  await p.ok("clean");
  await p.ok();
  const { stats } = JSON.parse(await p.exec("sccache", "--show-stats", "--stats-format", "json"));
  assertEquals([stats.cache_misses.counts["C/C++"], stats.cache_hits.counts["C/C++"]], [2, 2]);
  assertEquals(await p.exec("build/app"), "1");
  await assertHeaderIsTracked(p);
});

e2e("the compiler behind a hard link to a launcher is an input", async (p) => {
  const compiler = (number: number) => ({ "../bin/mycc": `#!/bin/sh\nexec gcc -DNUMBER=${number} "$@"\n` });
  writeSmallProgram(p, 'e.vars.CC = "mycc"');
  // A hard link needs its target on the same file system, so a script stands in for sccache.
  p.write({ "../links/sccache": '#!/bin/sh\nexec ../bin/mycc "$@"\n', "number.h": "", ...compiler(1) });
  Deno.linkSync(p.path("../links/sccache"), p.path("../links/mycc"));
  p.env.PATH = `${p.path("../links")}:${p.path("../bin")}:${Deno.env.get("PATH")}`;
  await p.ok();
  p.write(compiler(22));
  await p.ok();
  assertEquals(await p.exec("build/app"), "22");
});
