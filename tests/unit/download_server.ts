// A program of its own, since a download blocks its thread. It prints its port, then each path asked for.
import { Buffer } from "node:buffer";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";

const server = createServer((request, response) => {
  console.log(request.url);
  const redirect = (location: string) => response.writeHead(302, { location }).end();
  const [, route, count] = request.url!.split("/");
  if (route === "hello") response.end("hello");
  else if (route === "large") response.end(Buffer.alloc(5_000_000, "abcdefg"));
  else if (route === "packed") response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync("hello"));
  else if (route === "hops") redirect(count === "1" ? "/hello" : String(Number(count) - 1));
  else if (route === "accent") redirect("/caf\xc3\xa9");
  else if (route === "caf%C3%A9") response.end("coffee");
  else if (route === "loop") redirect("/loop");
  else if (route === "cut") {
    response.writeHead(200, { "content-length": 100 }).write("half", () => request.socket.end());
  } else if (route === "cut-chunks") response.write("half", () => request.socket.end());
  else if (route === "stall") response.write("half");
  else response.writeHead(404).end("no such page");
});
server.listen(0, "127.0.0.1", () => console.log((server.address() as { port: number }).port));
