import { assertEquals, assertStringIncludes, e2e, ROOT } from "../support/mod.ts";

const edits = Number(Deno.env.get("RSCONS_MODEL_EDITS") ?? 100);
const seed = Number(Deno.env.get("RSCONS_MODEL_SEED") ?? 1);

for (const portable of [false, true]) {
  const name = `after each of ${edits} random edits, a build makes what a clean one does, and the next does nothing`;
  const options = { tools: ["setsid"], limitSeconds: 600 + edits * 5 };
  e2e(portable ? `${name} (portable stat)` : name, options, async (p) => {
    const { code, stdout, stderr } = await p.start(Deno.execPath(), "run", "-A", `${ROOT}/tests/model/main.ts`, {
      env: {
        RSCONS_MODEL_EDITS: String(edits),
        RSCONS_MODEL_SEED: String(portable ? seed + 1_000_000 : seed),
        RSCONS_PORTABLE_STAT: portable ? "1" : undefined,
        RSCONS_TEST_MODE: Deno.env.get("RSCONS_TEST_MODE"),
        RSCONS_TEST_BUILDS: Deno.env.get("RSCONS_TEST_BUILDS"),
      },
    }).result;
    const report = stdout.match(/^model: .*/gm)?.join("\n") ?? stderr;
    assertEquals(code, 0, report);
    assertStringIncludes(report, `${edits} of ${edits} edits passed`);
  });
}
