import { assert, assertEquals, assertMatch, assertStringIncludes, e2e, ROOT } from "../support/mod.ts";
import { printed } from "./support.ts";

e2e("a script imports local files, cycles, JSON and node: modules, and may await", async (p) => {
  p.write({
    "Rsconscript.ts": `
      import { a, type Shape } from "./lib/a.ts";
      import data from "./data.json" with { type: "json" };
      import { basename } from "node:path";
      import * as rscons from "rscons";
      enum Kind { One = 1 }
      const shape: Shape = { kind: Kind.One };
      const { late } = await import("./lib/" + "late.js");
      rscons.defaultTask(() => console.log([a(), data.x, shape.kind, late, basename(import.meta.filename!)].join()));`,
    "lib/a.ts": `import { b } from "./b.ts"; export interface Shape { kind: number }
      export const name = "a"; export const a = (): string => b();`,
    "lib/b.ts": `import { name } from "./a.ts"; export const b = () => name + "b";`,
    "lib/late.js": `import { buildDir } from "rscons"; export const late = buildDir() + import.meta.main;`,
    "data.json": `{ "x": 7 }`,
  });
  assertEquals(printed(await p.ok()), ["ab,7,1,buildfalse,Rsconscript.ts"]);
  p.write({ "lib/b.ts": `export const b = () => "edited";` });
  assertMatch((await p.ok()).stdout, /^edited,/);
});

e2e("a script means the same whether it runs as a function or as a module", async (p) => {
  const body = `
    const strict = (function () { return this === undefined; })();
    var local = await Promise.resolve(folder());
    defaultTask(() => {
      console.log(strict, local, "local" in globalThis, this);
      throw new Error("here");
    });`;
  for (const name of ["Rsconscript.ts", "it's a (b) 漢 #1.ts"]) {
    for (const more of ["", `import "node:path";`, "export {};"]) {
      p.write({ [name]: `import { buildDir as folder, defaultTask } from "rscons"; ${more}${body}` });
      const { stdout, stderr } = await p.fails("-f", name);
      assertEquals([stdout, stderr], ["true build false undefined\n", `rscons: ${name}:6: here\n`]);
    }
  }
});

e2e("the first of the three script names is loaded, and a missing script is named", async (p) => {
  assertStringIncludes((await p.fails()).stderr, "Rsconscript.ts, Rsconscript.js or Rsconscript");
  assertStringIncludes((await p.fails("-f", "nothing.ts")).stderr, "nothing.ts");
  for (const name of ["Rsconscript", "Rsconscript.js", "Rsconscript.ts"]) {
    p.write({ [name]: `const name: string = "${name}"; console.log(name);` });
    assertEquals(printed(await p.ok()), [name]);
  }
});

e2e("a script means the same however it was saved", async (p) => {
  const text = `#!/usr/bin/env rscons\n// café\nconsole.log(JSON.stringify(\`é\n漢\`));\nthrow new Error("here");\n`;
  const utf8 = (text) => [...new TextEncoder().encode(text)];
  const utf16 = (text, order) => [...text].flatMap((char) => order.map((shift) => char.charCodeAt(0) >> shift & 255));
  const [before, after] = text.split("café");
  for (
    const bytes of [
      utf8(`\ufeff${text.replaceAll("\n", "\r\n")}`),
      utf16(`\ufeff${text}`, [0, 8]),
      utf16(`\ufeff${text}`, [8, 0]),
      [...utf8(`${before}caf`), 0xe9, ...utf8(after)],
    ]
  ) {
    p.write({ "Rsconscript.ts": new Uint8Array(bytes) });
    const { stdout, stderr } = await p.fails();
    assertEquals([stdout, stderr], [`"é\\n漢"\n`, "rscons: Rsconscript.ts:5: here\n"]);
  }
});

e2e("an error in loading names the script's file and line", async (p) => {
  p.write({ "lib.ts": "export function f(): void {\n  null!.x;\n}\n" });
  for (
    const [script, message] of [
      [`\nconst x = ;`, /Rsconscript.ts:2: Syntax error/],
      [`let a;\nlet a;`, /Rsconscript.ts:2: Syntax error/],
      [`import { f } from "./lib.ts";\nf();`, /lib.ts:2: TypeError/],
      [`\nimport { f } from "./lib";\nf();`, /Rsconscript.ts:2: Cannot import lib: .*Did you mean 'lib.ts'/],
      [`\nimport { tsak } from "rscons";\ntsak();`, /Rsconscript.ts:2: .*no export named 'tsak'. Did you mean 'task'/],
      [`\nimport x from "lodash";\nx();`, /Rsconscript.ts:2: Cannot import "lodash"/],
      [`env do |env|\n  env.Program("a", glob("*.c"))\nend\n`, /is written in Ruby.*\n.*docs\/migrating.md/],
    ]
  ) {
    p.write({ "Rsconscript.ts": script });
    assertMatch((await p.fails()).stderr, message);
  }
});

e2e("a damaged or shared cache of translated scripts is not trusted", async (p) => {
  const cache = `${p.outside}/cache`;
  p.env = { XDG_CACHE_HOME: cache, HOME: p.outside, DENO_DIR: Deno.env.get("DENO_DIR") ?? await denoDir(p) };
  p.script(`console.log("own");`);
  await p.ok();
  const files = p.list(`${cache}/rscons`).map((name) => `${cache}/rscons/${name}`);
  assert(files.length > 0);
  for (const file of files) p.write({ [file]: `console.log("damaged");` });
  assertEquals(printed(await p.ok()), ["own"]);

  p.remove(...files);
  Deno.chmodSync(`${cache}/rscons`, 0o777);
  assertEquals(printed(await p.ok()), ["own"]);
  assertEquals(p.list(cache), []);
});

async function denoDir(p): Promise<string> {
  return JSON.parse(await p.exec(Deno.execPath(), "info", "--json")).denoDir;
}

e2e("a run's steps are let go of, even when a module exports their environment", async (p) => {
  p.write({
    "lib.ts": `import { env } from "rscons";
      export const shared = env((e) => void globalThis.steps.push(new WeakRef(e.Directory("^/folder"))));`,
    "Rsconscript.ts": `import "./lib.ts";`,
    "main.ts": `import { run } from ${JSON.stringify(`${ROOT}/mod.ts`)};
      globalThis.steps = [];
      for (let i = 0; i < 10; i++) await run("Rsconscript.ts", { args: ["clean"] });
      await new Promise((done) => setTimeout(done));
      gc();
      console.log(steps.length, steps.slice(1, -2).filter((step) => step.deref()).length);`,
  });
  const output = await p.exec(Deno.execPath(), "run", "-A", "--v8-flags=--expose-gc", "main.ts", {
    env: { NO_COLOR: "1" },
  });
  assertEquals(output, "10 0\n");
});
