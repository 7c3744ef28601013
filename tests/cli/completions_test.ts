import { assertEquals, e2e, type Project } from "../support/mod.ts";
import { Terminal } from "./terminal.ts";

function project(p: Project) {
  p.write({ "folder/file.txt": "" });
  p.script(`
    console.log("noise");
    task("package", { desc: "Pack: it's [all] here", params: param("level", "9", true, "How hard") });
    namespace("db", () => task("migrate"));
    variant("debug"); variant("release");`);
}

const SETUP = {
  "bash --norc --noprofile": `eval "$(rscons --completions=bash)"`,
  "zsh -f": `bindkey -e; autoload compinit; compinit -uD; eval "$(rscons --completions=zsh)"`,
  "fish --no-config --private": "set fish_autosuggestion_enabled 0; rscons --completions=fish | source",
};

/** What is typed, and the words that the shell then has. */
const CASES = [
  ["--expl\t", "--explain"],
  ["--col\tf\t", "--color=force"],
  ["pack\t--le\t3", "package --level=3"],
  ["db:m\t", "db:migrate"],
  ["-e debug,rel\t", "-e debug,release"],
  ["--variants=-deb\t", "--variants=-debug"],
  ["--target=fol\tfi\t", "--target=folder/file.txt"],
];

for (const [shell, setup] of Object.entries(SETUP)) {
  const [name] = shell.split(" ");
  e2e(`${name} completes options, tasks, parameters, variants and paths`, { tools: ["tmux", name] }, async (p) => {
    project(p);
    await using terminal = await Terminal.open(p, { shell, columns: 120 });
    await terminal.type(`${setup}; echo ready$SHLVL\n`);
    await terminal.shows(/^ready\d*$/m);
    for (const [i, [typed, expected]] of CASES.entries()) {
      // Ctrl-A, to put echo before the completed line.
      await terminal.type(`rscons ${typed}\x01echo ${i} \n`);
      const line = new RegExp(`^${i} rscons (.*)$`, "m");
      assertEquals(line.exec(await terminal.shows(line))![1], expected);
    }
    assertEquals(p.exists("build"), false);
  });
}

e2e("completion follows -C, and still offers options when the script is broken", async (p) => {
  p.script(`task("inner", { desc: "In sub" });`, "sub/Rsconscript.ts");
  p.script(`throw new Error("broken");`);
  assertEquals((await p.ok("--complete", "--", "-C", "sub", "inn")).stdout, "inner\tIn sub\n");
  assertEquals((await p.ok("--complete", "--", "")).stdout, "");
  assertEquals((await p.ok("--complete", "--", "--wat")).stdout, "--watch\tRun again whenever an input changes\n");
});
