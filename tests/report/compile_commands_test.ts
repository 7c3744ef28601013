import { sample, sampleScript } from "../cli/sample.ts";
import { assert, assertEquals, assertStringIncludes, e2e, type Project } from "../support/mod.ts";

const FILE = "build/compile_commands.json";
const entries = (p: Project): { directory: string; file: string; arguments: string[] }[] => JSON.parse(p.read(FILE));
const listed = (p: Project) => entries(p).map(({ file }) => file).sort();
const inode = (p: Project) => Deno.statSync(p.path(FILE)).ino;

e2e("clangd finds a header and a macro through compile_commands.json", { tools: ["clangd"] }, async (p) => {
  sample(p, `e.vars.CPPDEFINES.push('WORDS="two words"');`);
  p.write({ "src/é $x.c": '#include "answer.h"\nchar words[ANSWER] = WORDS;\n' });
  const check = () => p.start("clangd", "--check=src/é $x.c").result;
  assert((await check()).code !== 0);
  await p.ok();
  const { code, stderr } = await check();
  assertStringIncludes(stderr, "All checks completed, 0 errors");
  assertEquals(code, 0);
});

e2e("compile_commands.json is whole after a failure or -t, with no launcher or colour", async (p) => {
  sample(p);
  await p.ok("-t", "src/main.c", "--launcher=env", "-r", "force");
  assertEquals(listed(p), ["src/answer.c", "src/main.c"]);
  const before = p.read(FILE);
  p.remove("build");
  p.write({ "inc/answer.h": "#error no\n" });
  await p.fails("-j1");
  assertEquals(p.read(FILE), before);
});

e2e("compile_commands.json is rewritten when it would differ, and only then", async (p) => {
  sample(p);
  await p.ok();
  const first = inode(p);
  p.write({ "inc/answer.h": "#define ANSWER 1\n" });
  await p.ok();
  assertEquals(inode(p), first);

  sampleScript(p, `e.vars.CCFLAGS.push("-O1");`);
  p.write({ "src/extra.c": "int extra;\n" });
  await p.ok();
  assertEquals(entries(p).map((entry) => entry.arguments.includes("-O1")), [true, true, true]);
  p.remove("src/extra.c");
  await p.ok();
  assertEquals(listed(p), ["src/answer.c", "src/main.c"]);
  p.write({ [FILE]: "[]" });
  await p.ok();
  assertEquals(listed(p).length, 2);

  Deno.renameSync(p.dir, p.path("../moved"));
  Deno.mkdirSync(p.dir);
  await p.ok("-C", "../moved");
  assertEquals(JSON.parse(p.read(`../moved/${FILE}`))[0].directory, p.path("../moved"));
});

e2e("a task's compiles join compile_commands.json, and a plain build keeps them", async (p) => {
  sample(p, `task("check", () => e.Program("^/check", ["t/a.c", "t/b.c"], { direct: true }));`);
  p.write({ "t/a.c": "int main(void) {}\n", "t/b.c": "int b;\n" });
  await p.ok("check");
  const first = inode(p);
  await p.ok();
  await p.ok("check");
  assertEquals([listed(p), inode(p)], [["src/answer.c", "src/main.c", "t/a.c", "t/b.c"], first]);
});
