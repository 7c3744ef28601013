import { privateFolders } from "../script/loader/private_folder.ts";
import { assumePermission } from "../system/fs/libc.ts";
import { main } from "./main.ts";
import { exitIfIdle } from "./skipping/skip.ts";
import { sourceVersion } from "./skipping/source_version.ts";

/** Runs a command line from the source. The bundle starts in its own way, in scripts/ship/starter.ts. */
export async function start(words: readonly string[]): Promise<void> {
  assumePermission();
  const version = sourceVersion(), folder = version && privateFolders().find(Boolean);
  main(words, folder && await exitIfIdle(version, folder, words));
}
