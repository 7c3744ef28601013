import { assert, assertEquals, assertMatch, assertStringIncludes, e2e } from "../support/mod.ts";
import { printed } from "./support.ts";

e2e("a subsidiary build runs in its own folder, with its arguments and the job limit", async (p) => {
  const child = `task("t", { params: param("x", "", true, "") }, (_, { x }) =>
    console.log(pwd(), x, buildDir(), Deno.env.get("RSCONS_NTHREADS")));`;
  p.script(child, "a b/Rsconscript.ts");
  p.script(child, "other.ts");
  p.script(`defaultTask(() => { rscons("a b", "t", "--x=1"); rscons("other.ts", "t", "--x=2"); });`);
  assertEquals(printed(await p.ok("-j3", { env: { RSCONS_BUILD_DIR: "out" } })), [
    `rscons: Entering directory '${p.dir}/a b'`,
    `${p.dir}/a b 1 build 3`,
    `rscons: Leaving directory '${p.dir}/a b'`,
    `${p.dir} 2 build 3`,
  ]);
});

e2e("a subsidiary build uses its folder's own rscons, and its failure ends the run", async (p) => {
  p.write({ "sub/rscons": '#!/bin/sh\necho "own $*"; exit 5\n', "sub/x.ts": "" });
  p.script(`rscons("sub/x.ts", "t"); console.log("went on");`);
  const result = await p.fails();
  assertEquals([result.code, printed(result).length, printed(result)[1]], [1, 3, "own -f x.ts t"]);
  assertMatch(result.stderr, /Rsconscript.ts:1: .*sub\/x.ts exited with status 5/);
});

e2e("scripts that share a build directory keep their own configuration and records", async (p) => {
  const script = (name) =>
    `configure(() => sh("echo configuring ${name}"));
    env((e) => e.Command("^/${name}", [], { CMD: "touch \${_TARGET}" }));`;
  p.script(script("child"), "child.ts");
  p.script(`${script("parent")} defaultTask(() => rscons("child.ts"));`);
  const first = await p.ok();
  assertEquals([first.lines.length, first.stderr], [2, ""]);
  assertEquals((await p.ok()).stdout, "");
});

e2e("a script that calls itself is stopped 32 builds deep", async (p) => {
  p.script(`console.log(Deno.env.get("RSCONS_DEPTH")); rscons(".");`);
  const result = await p.fails({ env: { RSCONS_DEPTH: "30" } });
  assertEquals(printed(result), ["30", "31", "32"]);
  assertStringIncludes(result.stderr, "nested more than 32 deep");
  assert(!p.exists("build"));
});
