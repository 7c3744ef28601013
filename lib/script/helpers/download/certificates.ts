// Deno trusts only the authorities that it was built with, so a company's own would be unknown to it.
import { listFolder } from "../../../system/fs/io.ts";
import { childOf } from "../../../system/fs/paths.ts";
import { FileKind, kindOf } from "../../../system/fs/stat.ts";
import { platform } from "../../../system/platform.ts";
import { searchPath } from "../../../system/process/which.ts";

/** Where Debian, Fedora, openSUSE, and Alpine with the BSDs keep theirs. */
const BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;
const STORE = "DENO_TLS_CA_STORE";

/** As for OpenSSL, a file that cannot be read holds none. */
function certificatesIn(path: string): string[] {
  try {
    return Deno.readTextFileSync(path).match(CERTIFICATE) ?? [];
  } catch {
    return [];
  }
}

/** The certificates in `SSL_CERT_FILE` or else the system's file, and in the folders of `SSL_CERT_DIR`. */
export function systemCertificates(): string[] {
  const bundle = Deno.env.get("SSL_CERT_FILE") || BUNDLES.find((path) => kindOf(path) === FileKind.File);
  const others = searchPath("SSL_CERT_DIR").flatMap((dir) => listFolder(dir).map(({ name }) => childOf(dir, name)));
  return [...new Set([bundle ?? [], others].flat().flatMap(certificatesIn))];
}

/** macOS and Windows keep theirs in no file. Deno reads those too if it is told so before its first connection. */
export function withSystemStore<T>(connect: () => T): T {
  if (Deno.env.has(STORE) || !(platform.windows || Deno.build.os === "darwin")) return connect();
  Deno.env.set(STORE, "mozilla,system");
  try {
    return connect();
  } finally {
    Deno.env.delete(STORE);
  }
}
