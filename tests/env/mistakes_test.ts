import { assert, assertMatch, e2e } from "../support/mod.ts";

/** A line of a script, and what its error must say. */
const MISTAKES: Record<string, [string, RegExp][]> = {
  "a builder call": [
    [`e.Program()`, /Program.*target.*undefined/],
    [`e.Program("", "a.c")`, /Program.*target/],
    [`e.Program("app", ["a.c", undefined])`, /Program.*source.*undefined/],
    [`e.Program("app", "a.c", "b.c")`, /Program.*variables.*b\.c/],
    [`e.Program("app", [])`, /Program.*source/],
    [`e.Program("\${TYPO}/app", "a.c")`, /TYPO/],
    [`e.Program("\${TWO}", "a.c", { TWO: ["x", "y"] })`, /one/],
    [`e.Program("app", "a.rs")`, /a\.rs/],
    [`e.Object("a.o", "a.txt")`, /a\.txt/],
    [`e.CFile("a.c", "a.txt")`, /a\.txt.*\.l/],
    [`e.Command("out", [])`, /CMD/],
    [`e.Copy("out", [])`, /Copy.*source/],
    [`e.Program("app", "a.c", e.Object("b.o", "b.c"))`, /Program.*variables.*Object step for b\.o/],
    [`e.Program("app", ["a.c", "b.txt"], { direct: true })`, /b\.txt/],
    [`e.Program(phony("app"), "a.c")`, /Program.*path.*phony/],
    [`e.Command("out", [], { CMD: "true", CMD_STDOUT: ["a", "b"] })`, /CMD_STDOUT.*one path/],
    [`e.Command("out", [], { CMD: ["\${NONE}"] })`, /out is empty/],
    [`e.Program("app", "a.c", { CFLAGS: ["-O2", false] })`, /CFLAGS.*strings.*false/],
    [`env((e) => e.Progam("app", "a.c"))`, /Progam.*Program/],
    [`e.builder("Progam")`, /Progam.*Program/],
  ],
  "a translation from Ruby": [
    [`e["CFLAGS"] = ["-O2"]`, /no 'CFLAGS'.*e\.vars\.CFLAGS/],
    [`e["sources"] = ["a.c"]`, /e\.vars\.sources/],
    [`e["LD:-o"] = () => "-of"`, /e\.vars\["LD:-o"\]/],
    [`e["LIBS"].push("m")`, /e\.vars\.LIBS/],
    [`e.n_threads = 1`, /e\.jobs/],
    [`e.build_after("a", "b")`, /e\.buildAfter/],
    [`e.buildRoot = "out"`, /buildRoot cannot be set/],
    [`e.process()`, /await build\(\)/],
    [`e.program("app", "a.c")`, /Did you mean 'Program'/],
    [`e.Instal("bin/", "a.c")`, /Did you mean 'Install'/],
    [`e.Copy("b", "a.c").name`, /step\.builder/],
    [`task("t", { params: param("seed", "1", true, "") })["seed"]`, /task\.get\("seed"\)/],
    [`check_c_compiler()`, /import \{ checkCCompiler \} from "rscons"/],
    ["e.Install(`${prefix}/bin/`, 'a.c')", /\$\{prefix\}.*ordinary quotes/],
    [`require("rscons")`, /ES module/],
  ],
  "a variable": [
    [`e.vars.A = "\${B}"; e.vars.B = ["x\${A}"]; e.expand("\${A}")`, /A\W+B\W+A/],
    [`e.vars.A = Array(101).fill("x"); e.expandList("\${A}\${A}\${A}")`, /1,000,000/],
    [`e.vars.A = { no: 1 }; e.expand("\${A}")`, /\bA\b.*no: 1/],
    [`e.vars.CCFLAGS.push(undefined); e.expand("\${CCFLAGS}")`, /CCFLAGS.*undefined/],
    [`e.expand(5)`, /expand.*5/],
    [`e.parseFlags("-DA='b")`, /quote/],
    [`e.parseFlags("-O2 -I")`, /-I/],
    [`e.parseFlags("!exit 3")`, /status 3/],
    [`e.mergeFlags(["-O2"])`, /mergeFlags/],
  ],
  "an environment": [
    [`env({ nmae: "x" })`, /nmae.*name/],
    [`env({ echo: "loud" })`, /short.*loud/],
    [`env({ jobs: 0 })`, /jobs/],
    [`e.jobs = -1`, /jobs/],
    [`e.echo = "loud"`, /short.*loud/],
    [`env("x", 5)`, /function/],
    [`env(() => {}, { name: "x" })`, /options before the body/],
    [`env(async () => {})`, /promise|synchronous/],
    [`e.clone({ clone: ["var"] })`, /vars/],
    [`env("app"); getEnv("apq")`, /apq.*app/],
    [`e.produces("nothing", "x")`, /nothing/],
    [`e.depends("x", 5)`, /depends.*5/],
    [`phony(5)`, /phony/],
  ],
  "an extension": [
    [`e.addBuilder({ name: "X" })`, /command.*run/],
    [`e.addBuilder({ name: "X", command: "x", run() {} })`, /command.*run/],
    [`e.addBuilder({ run() {} })`, /name/],
    [`e.addBuilder({ name: "clone", run() {} })`, /clone/],
    [`e.addBuildHook("x")`, /addBuildHook.*function/],
    [`e.addPostBuildHook(async () => {})`, /addPostBuildHook.*synchronous/],
    [`e.addBuilder({ name: "X", async key() {}, run() {} })`, /key of X.*synchronous/],
    [`e.addBuilder({ name: "X", command: () => 5 })("x")`, /command of X.*5/],
    [`e.addBuilder({ name: "X", run: (step) => step.exec("true", { out: "x" }) })("x")`, /exec.*out.*stdout/],
    [`e.Copy("b", "a.c").exec("true")`, /exec.*run/],
    [`addLanguage({ suffix: ".x" })`, /command/],
    [`addLanguage({ suffix: ".x", command: ["x"] }); e.Program("x", "a.x", { direct: true })`, /a\.x.*direct/],
    [`e.addBuildHook((s) => e.Copy(s.target + "x", s)); e.Copy("b", "a.c")`, /keeps registering Copy.*step\.builder/],
    [`e.addBuildHook(() => { throw new Error("from the hook"); }); e.Copy("b", "a.c")`, /from the hook/],
  ],
};

for (const [subject, mistakes] of Object.entries(MISTAKES)) {
  e2e(`a mistake in ${subject} is an error at the script's line that says what was expected`, async (p) => {
    p.write({ "a.c": "" });
    const cases = mistakes.map(([line], i) => `if (which === ${i}) { ${line}; }`);
    p.script(`const e: any = env(), which = Number(Deno.env.get("CASE"));\n${cases.join("\n")}`);
    for (const [i, [line, message]] of mistakes.entries()) {
      const { stderr, code } = await p.fails({ env: { CASE: String(i) } });
      assert(code === 1 && stderr.includes(`Rsconscript.ts:${i + 2}`), `${line} gave: ${stderr}`);
      assertMatch(stderr.split("\n").filter((text) => !text.includes("which ===")).join(" "), message);
    }
  });
}

e2e("an environment can be awaited, printed, probed and given a method", async (p) => {
  p.script(`const e: any = await env();
    e.greet = () => "hello";
    console.log(e.greet(), e.Unrelated, "Progam" in e, String(e), Deno.inspect(e).includes("CCFLAGS"));`);
  assertMatch((await p.ok()).stdout, /^hello undefined false \[object Object\] true\n$/);
});
