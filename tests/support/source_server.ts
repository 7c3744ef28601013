import { join } from "../../lib/system/std/path.ts";
import { exists, ROOT } from "../../scripts/shared/paths.ts";

/** Serves the checkout on loopback. The server keeps no process alive. */
export function serveSource(): AsyncDisposable & { url: string } {
  // Deno caches modules by URL, and a port comes round again.
  const prefix = `/${crypto.randomUUID()}`;
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const { pathname } = new URL(request.url);
    const file = join(ROOT, pathname.slice(prefix.length));
    if (!pathname.startsWith(`${prefix}/`) || !exists(file)) return new Response("Not found", { status: 404 });
    const type = file.endsWith(".ts") ? "application/typescript" : "text/plain";
    return new Response(Deno.readFileSync(file), { headers: { "content-type": type } });
  });
  server.unref();
  return {
    url: `http://127.0.0.1:${server.addr.port}${prefix}`,
    [Symbol.asyncDispose]() {
      server.ref();
      return server.shutdown();
    },
  };
}
