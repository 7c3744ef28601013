import { downloadFile } from "../../lib/script/helpers/download/download.ts";
import { RsconsError } from "../../lib/system/errors.ts";
import {
  assert,
  assertEquals,
  assertStringIncludes,
  assertThrows,
  e2e,
  type Project,
  ROOT,
  waitUntil,
} from "../support/mod.ts";

const HELLO_SUM = "2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824";

async function serve(p: Project) {
  const server = p.start(Deno.execPath(), "run", "-A", "--no-config", `${ROOT}/tests/unit/download_server.ts`, {
    env: { NO_COLOR: "1" },
  });
  await waitUntil(() => server.stdout.includes("\n"));
  return { server, url: `http://127.0.0.1:${parseInt(server.stdout)}` };
}

e2e("a download follows redirects, makes its folder, and keeps the bytes as they were sent", async (p) => {
  const { url } = await serve(p);
  downloadFile(`${url}/hops/5`, p.path("new/a"), { sha256sum: HELLO_SUM.toUpperCase() });
  assertEquals(p.read("new/a"), "hello");
  downloadFile(`${url}/large`, p.path("new/a"));
  assert(p.read("new/a") === "abcdefg".repeat(714_286).slice(0, 5_000_000));
  downloadFile(`${url}/packed`, p.path("a.gz"));
  assertEquals(await p.exec("gzip", "-dc", "a.gz"), "hello");
  assertEquals(p.list(), ["a.gz", "new/a"]);
});

e2e("a download follows a redirect to an address in UTF-8", async (p) => {
  downloadFile(`${(await serve(p)).url}/accent`, p.path("file"));
  assertEquals(p.read("file"), "coffee");
});

e2e("a download trusts the authorities of SSL_CERT_FILE and SSL_CERT_DIR", { tools: ["openssl"] }, async (p) => {
  const request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
  await p.exec(
    "sh",
    "-c",
    `mkdir trusted && ${request} -keyout ca.key -out trusted/ca.pem -subj /CN=authority &&
    ${request} -keyout key -out cert -subj /CN=server -CA trusted/ca.pem -CAkey ca.key \\
      -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE`,
  );
  const options = { hostname: "127.0.0.1", port: 0, cert: p.read("cert"), key: p.read("key"), onListen() {} };
  await using server = Deno.serve(options, () => new Response("secret"));
  p.script(`download("https://127.0.0.1:${server.addr.port}/", "file");`);
  assertStringIncludes((await p.fails({ env: { SSL_CERT_FILE: "missing" } })).stderr, "UnknownIssuer");
  for (const env of [{ SSL_CERT_FILE: "trusted/ca.pem" }, { SSL_CERT_DIR: "trusted" }]) {
    await p.ok({ env });
    assertEquals(p.read("file"), "secret");
    p.remove("file");
  }
});

e2e("a file that has the checksum is not fetched again, and one that lacks it is", async (p) => {
  const { url } = await serve(p);
  p.write({ good: "hello", stale: "#!old" });
  downloadFile(`${url}/missing`, p.path("good"), { sha256sum: HELLO_SUM });
  downloadFile(`${url}/hello`, p.path("stale"), { sha256sum: HELLO_SUM });
  assertEquals([p.read("good"), p.read("stale"), Deno.statSync(p.path("stale")).mode! & 0o777], [
    "hello",
    "hello",
    0o755,
  ]);
});

e2e("each failure says why, and leaves the old file and nothing else", async (p) => {
  const { url } = await serve(p);
  p.write({ file: "old" });
  const fails = (route: string, message: string, options = {}) =>
    assertThrows(() => downloadFile(`${url}/${route}`, p.path("file"), options), RsconsError, message);
  fails("missing", `Cannot download ${url}/missing to ${p.path("file")}: the server answered 404 Not Found.`);
  fails("loop", "more than 5 redirects");
  fails("hops/2", "more than 1 redirects", { redirectLimit: 1 });
  fails("cut", "the connection was cut");
  fails("cut-chunks", "the connection was cut");
  fails("hello", `checksum is ${HELLO_SUM}, but ${"0".repeat(64)} was expected`, { sha256sum: "0".repeat(64) });
  fails("hello", "expected 64 hexadecimal digits", { sha256sum: "abc" });
  fails("hello", "expected the options sha256sum and redirectLimit", { sha256: HELLO_SUM });
  assertThrows(() => downloadFile("no url", p.path("file")), RsconsError, "expected an http or https URL");
  assertThrows(() => downloadFile(`${url}/hello`, p.dir), RsconsError, "expected the path of a file");
  assertEquals([p.list(), p.read("file")], [["file"], "old"]);
});

e2e("a signal ends a stalled download and removes its draft", async (p) => {
  const { url } = await serve(p);
  const code = `import { downloadFile } from "${import.meta.resolve("../../lib/script/helpers/download/download.ts")}";
    try { downloadFile("${url}/stall", "file"); } catch (error) { Deno.exit(error.status + 1); }`;
  const child = p.start(Deno.execPath(), "eval", code);
  await waitUntil(() => p.list().length > 0);
  child.kill("SIGINT");
  assertEquals([(await child.result).code, p.list()], [131, []]);
});
