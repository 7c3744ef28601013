import { toFileUrl } from "../../lib/system/std_path.ts";
import { assertEquals, e2e, ROOT } from "../support/mod.ts";

e2e("calls of run() that overlap take turns, and one from inside a run is refused", async (p) => {
  p.write({
    "a/file": "",
    "b/file": "",
    "host.ts": `import { defaultTask, pwd, run } from "${toFileUrl(ROOT)}/mod.ts";
      const entered = Promise.withResolvers(), asked = Promise.withResolvers(), home = Deno.cwd();
      const script = () => defaultTask(async () => {
        console.log("in", pwd().at(-1));
        entered.resolve();
        await asked.promise;
        console.log("out", pwd().at(-1));
      });
      const first = run(script, { cwd: "a" });
      await entered.promise;
      const second = run(script, { cwd: "b" });
      asked.resolve();
      await Promise.all([first, second]);
      const { code, error } = await run(() => defaultTask(async () => (await null, run(script))));
      console.log(code, error.message.includes("rscons(path)"), Deno.cwd() === home);`,
  });
  assertEquals(await p.exec(Deno.execPath(), "run", "-A", "host.ts"), "in a\nout a\nin b\nout b\n1 true true\n");
});
