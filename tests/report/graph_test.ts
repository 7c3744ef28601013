import { sample, sampleScript } from "../cli/sample.ts";
import { assert, assertEquals, e2e, type Project } from "../support/mod.ts";

/** The arrows that dot draws, by the text that it puts in their nodes. */
async function arrows(p: Project, ...args: string[]) {
  const { stdout } = await p.ok("--graph", ...args);
  const { objects, edges } = JSON.parse(await p.exec("dot", "-Tjson", { stdin: stdout }));
  const text = (node: number) => objects[node]._ldraw_.find(({ op }: { op: string }) => op === "T").text;
  return edges.map(({ tail, head }: Record<string, number>) => `${text(tail)} > ${text(head)}`).sort();
}

e2e("--graph prints only DOT, builds nothing, and with -t shows one target's part", { tools: ["dot"] }, async (p) => {
  const odd = 'a "b" &amp; <c> \\N.txt';
  sample(p, `console.log("noise"); defaultTask(() => sh("echo more")); e.Copy("^/copy", ${JSON.stringify(odd)});`);
  p.write({ [odd]: "" });
  assertEquals(await arrows(p), [
    `${odd} > build/copy`,
    "build/o/src/answer.c.o > build/app",
    "build/o/src/main.c.o > build/app",
    "src/answer.c > build/o/src/answer.c.o",
    "src/main.c > build/o/src/main.c.o",
  ]);
  assert(!p.exists("build"));
  sampleScript(p, `e.Program("^/other", glob("src/*.c"));`);
  assertEquals((await arrows(p)).length, 6, "shared objects are drawn once");
  await p.ok();
  assertEquals(await arrows(p, "-t", "src/main.c"), ["src/main.c > build/o/src/main.c.o"]);
});
