/**
 * The end-to-end harness: write files, run rscons, read the result.
 *
 * ```ts
 * e2e("a command makes its target", async (p) => {
 *   p.script(`env((e) => e.Command("out", [], { CMD: "echo hi > out" }));`);
 *   await p.ok();
 *   assertEquals(p.read("out"), "hi\n");
 * });
 * ```
 */
export * from "@std/assert";
export { e2e, type E2eOptions } from "./e2e.ts";
export { findTool, ROOT, testEnvironment } from "./environment.ts";
export { type Result, Running, type RunOptions } from "./process.ts";
export { Project } from "./project.ts";
export { refusingProxy } from "./refusing_proxy.ts";
export { type Random, seededRandom } from "../../scripts/shared/random.ts";
export { bundlePath, COMPILE_TOOLS, executablePath, MODE, rsconsCommand } from "./shipping.ts";
export { serveSource } from "./source_server.ts";
export { waitUntil } from "./wait_until.ts";
