/** A proxy on loopback that refuses every request, for a test that must show what happens with no network. */
export function refusingProxy(): AsyncDisposable & { env: Record<string, string | undefined>; requests: string[] } {
  const requests: string[] = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    requests.push(request.url);
    return new Response(null, { status: 403 });
  });
  const url = `http://127.0.0.1:${server.addr.port}`;
  const settings = Object.entries({ http_proxy: url, https_proxy: url, all_proxy: url, no_proxy: undefined });
  return {
    env: Object.fromEntries(settings.flatMap(([name, value]) => [[name, value], [name.toUpperCase(), value]])),
    requests,
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}
