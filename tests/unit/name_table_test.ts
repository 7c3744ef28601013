import { NameTable } from "../../lib/engine/files/name_table.ts";
import { assertEquals, seededRandom } from "../support/mod.ts";

Deno.test("names keep their numbers as the table grows", () => {
  const random = seededRandom(1), table = new NameTable(), expected = new Map<string, number>();
  for (let i = 0; i < 60_000; i++) {
    const name = random.pick(["", "src/m", "é/", "\x01"]) + (random.chance(0.01) ? "" : random.int(10_000));
    assertEquals(table.get(name), expected.get(name));
    if (random.chance(0.3)) continue;
    if (!expected.has(name)) expected.set(name, expected.size);
    assertEquals(table.add(name), expected.get(name));
  }
});
