import { copySync } from "@std/fs";
import { dirname, join } from "../../lib/system/std/path.ts";
import { exists } from "./paths.ts";

export interface TemporaryFolder extends Disposable {
  path: string;
}

/** For `using`: the folder goes when the block ends. */
export function temporaryFolder(dir?: string): TemporaryFolder {
  if (dir) Deno.mkdirSync(dir, { recursive: true });
  const path = Deno.makeTempDirSync({ dir, prefix: ".tmp-" });
  return { path, [Symbol.dispose]: () => remove(path) };
}

export function remove(path: string): void {
  if (exists(path)) Deno.removeSync(path, { recursive: true });
}

export function writeFile(path: string, text: string, options?: Deno.WriteFileOptions): void {
  Deno.mkdirSync(dirname(path), { recursive: true });
  Deno.writeTextFileSync(path, text, options);
}

export function copyFolder(from: string, to: string): void {
  copySync(from, to, { overwrite: true });
}

/** Has `make` write a file or folder at a temporary path, and moves it to `path` only when it is whole. */
export async function replace(path: string, make: (draft: string) => unknown): Promise<void> {
  using folder = temporaryFolder(dirname(path));
  const draft = join(folder.path, "draft");
  await make(draft);
  if (Deno.statSync(draft).isDirectory) remove(path);
  Deno.renameSync(draft, path);
}

/** Makes `path` unless it is there. Processes that ask at the same time wait for the first. */
export async function once(path: string, make: (draft: string) => unknown): Promise<string> {
  if (exists(path)) return path;
  Deno.mkdirSync(dirname(path), { recursive: true });
  using lock = Deno.openSync(`${path}.lock`, { create: true, write: true });
  await lock.lock(true);
  if (!exists(path)) await replace(path, make);
  return path;
}

export async function sha256(path: string): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", await Deno.readFile(path)));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
