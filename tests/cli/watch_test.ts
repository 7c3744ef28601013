import { assert, assertEquals, assertStringIncludes, e2e, type Project, waitUntil } from "../support/mod.ts";
import { sample, sampleScript } from "./sample.ts";

async function watching(p: Project, ...args: string[]) {
  const child = p.spawn("-w", ...args);
  let seen = 0;
  /** Does something, and gives what is printed until the watcher is idle again. */
  async function after(change: () => unknown) {
    await change();
    const idle = () => child.stdout.length > seen && child.stdout.endsWith("Ctrl-C stops.\n");
    await waitUntil(() => child.ended || idle(), "the watcher", 60_000).catch(() => {});
    assert(idle(), `The watcher is not idle:\n${child.stdout}${child.stderr}`);
    const text = child.stdout.slice(seen);
    seen += text.length;
    return text;
  }
  await after(() => {});
  return { child, after, write: (files: Record<string, string>) => after(() => p.write(files)) };
}

e2e("--watch sees saves, renames, new and deleted files, and a header that hides another", async (p) => {
  sample(p);
  const { after, write, child } = await watching(p);
  assertStringIncludes(await write({ "inc/answer.h": "#define ANSWER 1\n" }), "inc/answer.h changed.\n[1/2] Compiling");
  for (const answer of [2, 3]) {
    p.write({ "inc/.answer.h.tmp": `#define ANSWER ${answer}\n` });
    await after(() => Deno.renameSync(p.path("inc/.answer.h.tmp"), p.path("inc/answer.h")));
    assertEquals(await p.exec("build/app"), `${answer}\n`);
  }
  assertStringIncludes(await write({ "src/new/deep/extra.c": "int extra;\n" }), "Compiling src/new/deep/extra.c");
  assertStringIncludes(await after(() => p.remove("src/new")), "Linking build/app");
  for (const answer of [8, 9]) {
    await after(() => {
      if (answer === 8) p.remove("inc");
      p.write({ "inc/answer.h": `#define ANSWER ${answer}\n` });
    });
    await waitUntil(async () => await p.exec("build/app").catch(() => "") === `${answer}\n`);
  }
  await write({ "first/answer.h": "#define ANSWER 4\n" });
  assertEquals(await p.exec("build/app"), "4\n");
  await write({ "src/answer.h": "#define ANSWER 5\n" });
  assertEquals(await p.exec("build/app"), "5\n");
  child.kill("SIGINT");
  assertEquals((await child.result).code, 130);
});

e2e("--watch sees edits to the script and its imports, and outlives their errors", async (p) => {
  p.write({ "conf/word.ts": `export const word: string = "one";` });
  p.script(`import { word } from "./conf/word.ts"; defaultTask(() => console.log("says", word));`);
  const { after, write, child } = await watching(p);
  await write({ "conf/word.ts": `export const = ;` });
  await waitUntil(() => child.stderr.includes("conf/word.ts:1: Syntax error"));
  assertStringIncludes(await write({ "conf/word.ts": `export const word = "two";` }), "says two");
  await after(() => p.remove("Rsconscript.ts"));
  await after(() => p.script(`import { word } from "./later.ts"; console.log("now", word);`));
  assertStringIncludes(await write({ "later.ts": `export const word = "three";` }), "now three");
});

e2e("--watch sees the fix to a header that no compile has yet read to the end", async (p) => {
  sample(p);
  p.write({ "inc/answer.h": '#include "sub/missing.h"\n' });
  const { write } = await watching(p);
  await write({ "inc/sub/missing.h": "#error not yet\n" });
  await write({ "inc/sub/missing.h": "#define ANSWER 7\n" });
  assertEquals(await p.exec("build/app"), "7\n");
});

e2e("--watch ignores its outputs and an editor's files, and holds no lock while idle", async (p) => {
  sample(p, `e.Command("src/made.c", "inc/answer.h", { CMD: "echo 'int made;' > src/made.c" });`);
  const { write, child } = await watching(p);
  p.write({ "src/.main.c.swp": "", "src/main.c~": "", "src/4913": "", "notes.txt": "" });
  p.remove("build/app", "src/made.c");
  assertEquals((await p.ok()).stderr, "");
  await write({ "inc/answer.h": "#define ANSWER 1\n" });
  assertEquals(child.stdout.match(/^.* changed\.$/gm), ["inc/answer.h changed."]);
});

e2e("--watch runs again for a file that is saved during a build", async (p) => {
  p.write({ in: "old", slow: "#!/bin/sh\ncp in out; touch copied; until [ -e go ]; do sleep 0.02; done\n" });
  p.script(`env((e) => e.Command("out", "in", { CMD: ["./slow"] }));`);
  const started = watching(p);
  await waitUntil(() => p.exists("copied"));
  p.write({ in: "new", go: "" });
  await started;
  assertEquals(p.read("out"), "new");
});

e2e("--watch follows a symbolic link, and a globbed file that only a task reads", async (p) => {
  sample(p);
  p.write({ "../common/answer.h": "#define ANSWER 1\n", "docs/a.md": "" });
  p.remove("inc/answer.h");
  Deno.symlinkSync(p.path("../common/answer.h"), p.path("inc/answer.h"));
  sampleScript(p, `defaultTask(() => sh("cat", ...glob("docs/*.md")));`);
  const { write } = await watching(p);
  await write({ "../common/answer.h": "#define ANSWER 2\n" });
  assertEquals(await p.exec("build/app"), "2\n");
  assertStringIncludes(await write({ "docs/a.md": "some prose\n" }), "some prose");
});

e2e("--watch comes to rest though each run rewrites an input", async (p) => {
  p.script(`
    Deno.writeTextFileSync("before", String(Math.random()));
    env((e) => e.Copy("^/", ["before", "after"]));
    defaultTask(() => Deno.writeTextFileSync("after", String(Math.random())));`);
  p.write({ after: "" });
  const { child } = await watching(p);
  await waitUntil(() => child.stderr.includes("after changes in every run"));
  assert(!child.stdout.includes("before changed"), child.stdout);
});
