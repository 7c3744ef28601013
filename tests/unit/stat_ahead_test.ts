import { statOf } from "../../lib/system/fs/stat.ts";
import { StatAhead } from "../../lib/system/fs/stat_ahead.ts";
import { libc } from "../../lib/system/fs/libc.ts";
import { assertEquals, waitUntil } from "../support/mod.ts";

Deno.test("the second core stamps a file as this one does", async () => {
  const stats = StatAhead.start(), path = import.meta.filename!;
  assertEquals(stats !== undefined, libc() !== null && navigator.hardwareConcurrency > 1);
  if (!stats) return;
  try {
    const { stampHigh, stampLow } = statOf(path)!;
    // Asking for a stat that is not done takes it away from the worker, so each attempt has a list of its own.
    const begin = () => stats.begin(new TextEncoder().encode(`${path}\0`));
    begin();
    await waitUntil(() => stats.confirms(0, stampHigh, stampLow) || void begin(), "the worker's stamp");
    assertEquals(stats.confirms(0, stampHigh, stampLow + 1), false);
  } finally {
    stats.stop();
  }
});
