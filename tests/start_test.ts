import { assertEquals, e2e, ROOT } from "./support/mod.ts";

e2e("a build with nothing to do touches none of the globals that Deno loads on first use", async (p) => {
  p.copyExample("hello");
  await p.ok();
  p.write({
    "spy.js": `
      for (const name of ["setTimeout", "clearTimeout", "setInterval", "setImmediate", "process", "Buffer", "Intl"]) {
        const value = globalThis[name];
        Object.defineProperty(globalThis, name, { get: () => (console.log(name), value) });
      }
      console.log("spying");
      const { main } = await import(${JSON.stringify(`${ROOT}/lib/cli/main.ts`)});
      main([]);`,
  });
  const noOp = () => p.exec(Deno.execPath(), "run", "-A", "--no-config", "--no-lock", "spy.js");
  // Translating a script is allowed to cost more.
  await noOp();
  assertEquals(await noOp(), "spying\n");
});
