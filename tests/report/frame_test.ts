import { assert, assertEquals } from "@std/assert";
import { formatDuration } from "../../lib/report/format.ts";
import { Estimate } from "../../lib/report/live/estimate.ts";
import { frameOf } from "../../lib/report/live/frame.ts";
import { fit, widthOf } from "../../lib/report/live/text_width.ts";
import { styleFor } from "../../lib/report/style.ts";
import { stdout } from "../../lib/system/output.ts";

Deno.test("the live status fits a screen of any size", () => {
  const names = ["Compiling src/a.c", "日本語".repeat(30), "e\u0301".repeat(90), "a\nb\x1b[2J"];
  const jobs = Array.from({ length: 20 }, (_, i) => ({ description: names[i % 4], age: 7 ** (i % 10) }));
  const snapshot = { done: 5, failed: 2, total: 10_000, timeLeft: 3_599_000, jobs };
  for (let columns = 0; columns < 100; columns++) {
    for (const rows of [0, 1, 2, 5, 50]) {
      const lines = frameOf(snapshot, { columns, rows, unicode: true, style: styleFor("off", stdout) });
      assertEquals(lines.length, Math.min(rows, 13));
      for (const line of lines) assert(widthOf(line) <= columns && !/\p{Cc}/u.test(line), `${columns}: ${line}`);
    }
  }
});

Deno.test("a long line loses its middle, by columns", () => {
  assertEquals(fit("Compiling a/very/long/path.c", 18), "Compi...ong/path.c");
  assertEquals(fit("日本語日本語日本語", 11), "日...日本語");
});

Deno.test("the time left comes from remembered durations, shared between slots", () => {
  const estimate = new Estimate<string>();
  assertEquals(estimate.timeLeft([], 2), undefined);
  for (const step of "abcd") estimate.expect(step, 1000);
  assertEquals(estimate.timeLeft([{ step: "a", age: 500 }, { step: "b", age: 500 }], 2), 1500);
  estimate.drop("d");
  estimate.finish("a", 3000);
  assertEquals(estimate.timeLeft([], 1), 4000, "a slow build stretches what is left");
  estimate.finish("b", 1000);
  assertEquals(Math.round(estimate.timeLeft([{ step: "c", age: 0 }], 8)!), 1667, "one step cannot be shared");
});

Deno.test("a duration is rounded into the right unit", () => {
  assertEquals([0, 999.6, 59_960, 3_725_000].map(formatDuration), ["0 ms", "1.0 s", "1 min 0 s", "1 h 2 min"]);
});
