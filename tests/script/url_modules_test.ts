import { assertEquals, assertMatch, e2e } from "../support/mod.ts";
import { printed } from "./support.ts";

const MODULES: Record<string, string> = {
  "/v1/mod.ts": 'export * from "./rules.ts"; export { plain } from "./plain.js";',
  "/v1/rules.ts": `import { sh, task } from "rscons";
    export const declare = (name: string) => task(name, () => console.log(name, new URL(import.meta.url).pathname));
    task("fail", () => sh("false"));`,
  "/v1/plain.js": 'export const plain = "plain";',
  "/late.js": 'export const { buildDir } = await import("rscons");',
};

e2e('a module at a URL can import "rscons", and is fetched only once', async (p) => {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const { pathname } = new URL(url), text = MODULES[pathname];
    if (pathname === "/latest") return Response.redirect(new URL("/v1/mod.ts", url));
    return new Response(text, { status: text ? 200 : 404, headers: { "content-type": "application/typescript" } });
  });
  const base = `http://127.0.0.1:${server.addr.port}`, expected = ["plain build", "shared /v1/rules.ts"];
  p.env.XDG_CACHE_HOME = `${p.outside}/cache`;
  p.write({
    "Rsconscript.ts": `import { declare, plain } from "${base}/latest";
      declare("shared");
      console.log(plain, (await import("${base}/late.js")).buildDir());`,
    "missing.ts": `import "${base}/missing.ts";`,
  });
  try {
    assertEquals(printed(await p.ok("shared")), expected);
    assertMatch((await p.fails("-f", "missing.ts")).stderr, /missing\.ts:1: Cannot import/);
  } finally {
    await server.shutdown();
  }
  assertEquals(printed(await p.ok("shared")), expected);
  assertMatch((await p.fails("fail")).stderr, /http:\/\/127\.0\.0\.1:\d+\/v1\/rules\.ts:3: Command failed/);
});
