import { temporaryFolder } from "../../scripts/shared/files.ts";
import { libc } from "../../lib/system/fs/libc.ts";
import { FileKind, statOf } from "../../lib/system/fs/stat.ts";
import { StatAhead } from "../../lib/system/fs/stat_ahead.ts";
import { assertEquals } from "../support/mod.ts";

const listOf = (paths: string[]) => new TextEncoder().encode(`${paths.join("\0")}\0`);

Deno.test("other threads stamp files and folders as this one does, and vouch for nothing else", async () => {
  using folder = temporaryFolder();
  // Names of every length move the stat within an entry.
  const files = Array.from({ length: 200 }, (_, i) => `${folder.path}/é${"n".repeat(i)}`);
  files.forEach((path, i) => Deno.writeTextFileSync(path, "x".repeat(i)));
  Deno.symlinkSync(files[7], `${folder.path}/link`);
  Deno.symlinkSync("nowhere", `${folder.path}/dangling`);
  const present = [...files, folder.path, `${folder.path}/link`];
  const others = [`${folder.path}/absent`, `${folder.path}/dangling`, "/dev/null", "\x01phony", "n".repeat(5000)];
  // Enough to take more memory than one view of it shows.
  const paths = Array.from({ length: 60 }, () => [...others, ...present]).flat(), stats = StatAhead.of(listOf(paths));
  assertEquals(stats !== undefined, libc() !== null);
  if (!stats) return;
  await stats.done;
  paths.forEach((path, index) => {
    const { kind = FileKind.Absent, stampHigh = 0, stampLow = 0 } = statOf(path) ?? {};
    assertEquals(stats.confirms(index, kind, stampHigh, stampLow), present.includes(path), path);
    assertEquals(stats.confirms(index, kind, stampHigh, stampLow + 1), false);
  });
  assertEquals(stats.confirms(paths.length, FileKind.File, 0, 0), false);
});

Deno.test("a few stats are not worth a thread", () => {
  assertEquals(StatAhead.of(listOf([import.meta.filename!])), undefined);
});
