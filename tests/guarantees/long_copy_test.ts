import { assert, assertEquals, e2e } from "./support.ts";

const FILES = 3000;

for (const [signal, status] of [["SIGINT", 130], ["SIGTERM", 143]]) {
  e2e(`${signal} stops an install of many files, and nothing runs after it`, async (p) => {
    for (let n = 0; n < FILES; n++) p.write({ [`data/${n}`]: "" });
    p.script(`const e = env();
      e.addPostBuildHook((step) => step.target.endsWith("out/0") && Deno.kill(Deno.pid, "${signal}"));
      install(() => void e.Install("out", "data"));
      task("after", () => touch("after"));`);
    const { code, lines } = await p.run("install", "after");
    assertEquals([code, p.exists("after")], [status, false]);
    assert(lines.length < FILES, "every file was installed");
    await p.ok("uninstall");
    assert(!p.exists("out"));
  });
}

e2e("a signal during the last copy of a build is not lost", async (p) => {
  p.write({ in: "" });
  p.script(`env((e) => { e.Copy("out", "in"); e.addPostBuildHook(() => Deno.kill(Deno.pid, "SIGTERM")); });
    defaultTask(() => touch("after"));`);
  assertEquals([(await p.run()).code, p.exists("after")], [143, false]);
});
