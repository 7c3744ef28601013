// Only a large journal makes other threads take the stats, so no small project goes that way.
import { assert, assertEquals, assertIdle, e2e, settle } from "./support.ts";

e2e("a large project notices each kind of edit, also one that its script or a hook makes", async (p) => {
  const name = (i: number) => `data/${"n".repeat(200)}${1000 + i}`;
  p.write(Object.fromEntries(Array.from({ length: 3000 }, (_, i) => [name(i), "a"])));
  p.script(`
    const edit = (variable) => Deno.env.get(variable) && Deno.writeTextFileSync(Deno.env.get(variable), "b");
    env((e) => {
      e.Command("^/count", glob("data/*"), { CMD: "cat data/* | tr -cd b | wc -c > \${_TARGET}" });
      e.addBuildHook(() => edit("BY_HOOK"));
    });
    await new Promise((resolve) => setTimeout(resolve, 300));
    edit("BY_SCRIPT");
  `);
  const count = async (env = {}) => {
    await p.ok({ env });
    const { stdout, stderr } = await p.ok();
    assertEquals(stdout + stderr, "");
    return Number(p.read("build/count"));
  };
  assertEquals(await count(), 0);
  assert(Deno.statSync(p.path("build/.rscons/steps")).size > 600_000);

  const { mtime } = Deno.statSync(p.path(name(0)));
  p.write({ [name(0)]: "b" });
  Deno.utimeSync(p.path(name(0)), mtime!, mtime!);
  assertEquals(await count(), 1);
  assertEquals(await count({ BY_SCRIPT: name(1500) }), 2);
  assertEquals(await count({ BY_HOOK: name(2999) }), 3);
  p.write({ "build/count": "9" });
  assertEquals(await count(), 3);
  p.remove(name(0));
  assertEquals(await count(), 2);
});

e2e("a large project's skipped script, and the stats taken while it runs, miss no edit", async (p) => {
  const name = (i: number) => `data/${"n".repeat(240)}${1000 + i}`;
  p.write(Object.fromEntries(Array.from({ length: 1000 }, (_, i) => [name(i), "a"])));
  p.script(`
    env((e) => e.Command("^/count", glob("data/*"), { CMD: "cat data/* | tr -cd b | wc -c > \${_TARGET}" }));
    const path = Deno.env.get("BY_SCRIPT");
    // The stats are long taken when this ends.
    if (path) sh("sh", "-c", \`sleep 0.3; echo b > \${path}\`);
  `);
  const count = async (env = {}) => {
    await p.ok({ env });
    const found = Number(p.read("build/count"));
    await settle(p);
    for (let run = 0; run < 2; run++) await assertIdle(p);
    return found;
  };
  assertEquals(await count(), 0);
  assert(Deno.statSync(p.path("build/.rscons/steps")).size > 250_000);
  const { mtime } = Deno.statSync(p.path(name(999)));
  p.write({ [name(999)]: "b" });
  Deno.utimeSync(p.path(name(999)), mtime!, mtime!);
  assertEquals(await count(), 1);
  assertEquals(await count({ BY_SCRIPT: name(500) }), 2);
  p.write({ "build/count": "9" });
  assertEquals(await count(), 2);
});
