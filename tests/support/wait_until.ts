import { sleep } from "../../lib/system/sleep.ts";

/** Polls until `condition` holds. The limit only turns a hang into a failure; it measures nothing. */
export async function waitUntil(condition: () => unknown, what = String(condition), limitMs = 120_000): Promise<void> {
  const deadline = Date.now() + limitMs;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
    await sleep(10);
  }
}
