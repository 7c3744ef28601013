import { assertEquals, assertMatch, e2e, type Project } from "../support/mod.ts";
import { sample } from "./sample.ts";

async function refuses(p: Project, args: string[], code: number, message: RegExp) {
  const result = await p.fails(...args);
  assertMatch(result.stderr, message);
  assertEquals(result.code, code);
}

e2e("with no script, the error names what was sought and --init", async (p) => {
  await refuses(p, [], 1, /Cannot find Rsconscript\.ts.*--init/s);
  await refuses(p, ["-w"], 1, /Cannot find Rsconscript\.ts/);
  assertEquals(p.list(), []);
});

e2e("a wrong command line is refused before anything is built", async (p) => {
  sample(p);
  await refuses(p, ["--explian"], 2, /^rscons: Unknown option '--explian'\. Did you mean '--explain'\?/);
  await refuses(p, ["-C", "nowhere"], 2, /Cannot change to the directory nowhere: No such file/);
  await refuses(p, ["claen"], 2, /'claen'.*Did you mean 'clean'\?/);
  await refuses(p, ["default", "--explain"], 2, /--explain is an option of rscons.*before the first task/);
  assertMatch((await p.fails({ env: { RSCONS_NTHREADS: "many" } })).stderr, /RSCONS_NTHREADS takes a number/);
  assertEquals(p.exists("build/app"), false);
});

const SCRIPT_ERRORS: [what: string, script: string, message: RegExp][] = [
  ["a syntax error", "\nconst = 1;", /^rscons: Rsconscript\.ts:2: Syntax error/],
  [
    "a throw in a task",
    `defaultTask(() => {\n\nthrow new Error("no luck"); });`,
    /^rscons: Rsconscript\.ts:3: no luck\n$/,
  ],
  ["a misspelt builder", `env((e) => {\ne.Progam("a"); });`, /^rscons: Rsconscript\.ts:2: .*Progam/],
  ["an error of the runtime", `\nDeno.readTextFileSync("absent");`, /^rscons: Rsconscript\.ts:2: NotFound: .*absent/],
  ["a thrown string", `throw "words";`, /^rscons: The script threw "words"\.\n$/],
  ["a promise that nobody awaits", `\nPromise.reject(new Error("stray"));`, /^rscons: Rsconscript\.ts:2: stray\n$/],
  [
    "a throw in a timer",
    `await new Promise(() => setTimeout(() => {\nthrow new Error("late"); }));`,
    /^rscons: Rsconscript\.ts:2: late\n$/,
  ],
  ["a task that waits for ever", `defaultTask(() => new Promise(() => {}));`, /a promise that nothing will settle/],
  [
    "a script that waits for ever",
    `await new Promise(() => {});`,
    /^rscons: .*a promise that nothing will settle.*\n$/,
  ],
  [
    "a script with imports that waits for ever",
    `import "node:path";\nawait new Promise(() => {});`,
    /^rscons: .*a promise that nothing will settle.*\n$/,
  ],
  [
    "a script with exports that waits for ever",
    `export {};\nawait new Promise(() => {});`,
    /never resolved\n.*await new Promise/,
  ],
  ["run() inside a script", `\nawait run("other.ts");`, /^rscons: Rsconscript\.ts:2: .*rscons\(path\)/],
  ["a missing source", `env((e) => e.Program("app", "gone.c"));`, /Failed to build .*gone\.c does not exist/],
  [
    "a missing compiler",
    `touch("a.c"); env((e) => e.Object("a.o", "a.c", { CC: "no-such-cc" }));`,
    /Failed to build a\.o\..*not found: no-such-cc/,
  ],
  ["a cycle", `env((e) => { e.Copy("a", "b"); e.Copy("b", "a"); });`, /cycle.*a -> b -> a|cycle.*b -> a -> b/is],
  [
    "a builder that throws",
    `env((e) => e.addBuilder({ name: "B", run() {\nthrow new Error("broken"); } })("out"));`,
    /^Failed to build out\. Cause: Rsconscript\.ts:2: broken\.\n$/,
  ],
];
for (const [what, script, message] of SCRIPT_ERRORS) {
  e2e(`${what} gets a short message and status 1`, async (p) => {
    p.script(script);
    await refuses(p, [], 1, message);
  });
}

e2e("a compile error shows the compiler's message, and finished work is kept", async (p) => {
  sample(p);
  const good = p.read("src/main.c");
  p.write({ "src/main.c": "int main(void) { return x; }\n" });
  await refuses(
    p,
    ["-j1"],
    1,
    /src\/main\.c:1:.*error.*Failed to build build\/o\/src\/main\.c\.o\..*status 1.*rscons -F/s,
  );
  p.write({ "src/main.c": good });
  assertEquals((await p.ok()).lines, ["Compiling src/main.c", "Linking build/app"]);
});

e2e("the habits of make and autoconf are answered with the way to say it", async (p) => {
  sample(p);
  await refuses(p, ["app"], 2, /Unknown task 'app'.*\n.*rscons -t build\/app\n/);
  await refuses(p, ["CC=clang"], 2, /CC=clang rscons\n/);
  await refuses(p, ["--prefix=/opt", "install"], 2, /rscons configure --prefix=DIR\n/);
  await refuses(p, ["install", "--prefix=/opt"], 2, /rscons configure --prefix=\/opt\n/);
  await refuses(p, ["--seed=1", "default"], 2, /parameter goes after the task/);
  await refuses(p, ["configure", "--help=all"], 2, /Unknown parameter '--help'/);
  assertMatch((await p.ok("configure", "--prefix=~/opt")).stderr, /warning: .*a folder called ~.*\$HOME/);
});

e2e("a namespace, or a task without its namespace, is answered with the full names", async (p) => {
  p.script(`namespace("db", () => { task("backup", { desc: "One\\nTwo" }); task("migrate"); });`);
  await refuses(p, ["db"], 2, /holds db:backup, db:migrate\./);
  await refuses(p, ["migrate"], 2, /Did you mean 'db:migrate'\?/);
  assertMatch((await p.ok("-T")).stdout, /^ {2}db:backup {18}One\n {29}Two$/m);
});
