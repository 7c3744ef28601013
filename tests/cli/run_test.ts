import { toFileUrl } from "../../lib/system/std/path.ts";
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

e2e("a run that follows another at once does not take that run's outputs for the script's own", async (p) => {
  p.write({
    "a/x": "",
    "b/y": "",
    "host.ts": `import { run } from "${toFileUrl(ROOT)}/mod.ts";
      const present = [];
      for (let round = 0; round < 10; round++) {
        for (const folders of ["a b", "a"]) {
          Deno.env.set("FOLDERS", folders);
          await run("Rsconscript.ts");
          present.push([...Deno.readDirSync("build/share")].length);
        }
      }
      console.log(present.join(""));`,
  });
  p.script(`env((e) => { for (const folder of Deno.env.get("FOLDERS").split(" ")) e.Copy("^/share/", folder); });`);
  const lines = (await p.exec(Deno.execPath(), "run", "-A", "host.ts")).trim().split("\n");
  assertEquals(lines.at(-1), "21".repeat(10));
});
