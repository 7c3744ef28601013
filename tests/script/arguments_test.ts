import { assertEquals, assertMatch, e2e, ROOT } from "../support/mod.ts";
import { printed } from "./support.ts";

const WRONG = [
  [`task(5)`, /task: expected a name .* but got 5/],
  [`task("-x")`, /does not start with "-"/],
  [`task("a", { depend: "b" })`, /unknown option 'depend'. Did you mean 'depends'/],
  [`task("a", { params: ["x"] })`, /expected a param\(…\)/],
  [`task("a", "b")`, /expected an object of options/],
  [`task("a", () => {}, {})`, /options come before the action/],
  [`task("a").get("x")`, /Task 'a' has no parameter 'x'/],
  [`task("a").needs("clean")`, /only while an action/],
  [`param("--x", "", true, "")`, /no leading "-"/],
  [`param("x", 5, true, "")`, /a string or null as the default of --x/],
  [`getTask("claen")`, /Did you mean 'clean'/],
  [`getEnv("x")`, /Unknown environment 'x'/],
  [`namespace("n")`, /expected a function/],
  [`namespace("n", async () => {})`, /namespace must be synchronous/],
  [`variantGroup(async () => {})`, /variantGroup must be synchronous/],
  [`variant("a", { defualt: false })`, /Did you mean 'default'/],
  [`variant("twice"); variant("twice")`, /declared already.*variantEnabled/],
  [`projectName()`, /projectName: expected a string/],
  [`autoconf("no")`, /true or false/],
  [`checkLib("m")`, /checkLib works only inside a configure action/],
  [`sh()`, /sh: expected a string/],
  [`sh("echo", 5)`, /sh: expected .* but got \[ "echo", 5 \]/],
  [`sh("true", { cwd: "nowhere" })`, /no folder nowhere/],
  [`sh("true", { env: { N: 1 } })`, /an object of strings/],
  [`rscons("nowhere")`, /no folder or script nowhere/],
  [`glob(/x/)`, /glob: expected a string/],
  [`cd("nowhere")`, /cannot enter nowhere/],
  [`cd(".", async () => {})`, /cd must be synchronous/],
  [`pathAppend("a:b")`, /cannot stand on PATH/],
  [`pathSet(null)`, /pathSet: expected/],
  [`cp("nowhere", "x")`, /cp: .*nowhere/],
  [`download("ftp://x", "f")`, /http or https URL/],
  [`env(async () => {})`, /must be synchronous/],
  [`configure(() => {})`, /too late.*\n.*before the first top-level env/],
  [`autoconf(false)`, /too late/],
];

e2e("a wrong argument to any function says what was expected", async (p) => {
  p.script(
    WRONG.map(([call]) => `try { ${call}; console.log('""'); } catch (e) { console.log(JSON.stringify(e.message)); }`)
      .join("\n"),
  );
  const messages = printed(await p.ok()).map((line) => JSON.parse(line));
  assertEquals(messages.length, WRONG.length);
  WRONG.forEach(([, message], index) => assertMatch(messages[index], message));
});

e2e("outside a build the helpers work, and a declaration says where it belongs", async (p) => {
  p.script(`console.log("child");`, "sub/Rsconscript.ts");
  p.write({
    "main.ts": `import { cd, glob, rscons, sh, task, touch } from ${JSON.stringify(`${ROOT}/mod.ts`)};
      touch("sub/x.c");
      cd("sub", () => { sh("echo", ...glob("*.c")); rscons("."); });
      try { task("t"); } catch (error) { console.log(error.message); }`,
  });
  assertMatch(await p.exec(Deno.execPath(), "run", "-A", "main.ts"), /^x.c\nchild\ntask works only in a build script/);
});
