import { assertRefused, printed } from "../script/support.ts";
import { assertEquals, assertStringIncludes, e2e, type Project } from "../support/mod.ts";

const tools = ["pkg-config"];

function installPackage(p: Project, version: string, value: number): void {
  p.env = { PKG_CONFIG_LIBDIR: p.path("pc") };
  const fields = `Name: demo\nDescription: -\nVersion: ${version}\nLibs.private: -lm\n`;
  p.write({ "pc/demo.pc": `${fields}Cflags: -DDEMO=${value}\n` });
}

e2e("a package reaches only what uses it, and a changed .pc file is seen", { tools }, async (p) => {
  installPackage(p, "1.10", 1);
  p.write({ "main.c": '#include <stdio.h>\nint main(void) { printf("%d", DEMO); }\n' });
  p.script(`let demo; configure(() => {
      demo = findPackage("demo", { version: ">=1.2, < 2" });
      const cbrt = (uses) => checkSymbol("cbrt", { headers: "math.h", uses });
      const absent = [findPackage("absent", { fail: false }), findPackage("demo", { version: "> 2", fail: false })];
      console.log(demo.name, demo.version, ...absent, cbrt(demo), cbrt(findPackage("demo", { static: true })));
    });
    env((e) => { e.Program("^/app", "main.c").uses(demo); console.log(e.vars.CPPDEFINES.length); });`);
  const first = await p.ok();
  assertEquals(printed(first).filter((line) => !/symbol|^\[/.test(line)).slice(2), [
    "Checking for package 'demo' >= 1.2, < 2... 1.10",
    "Checking for package 'absent'... not found",
    "Checking for package 'demo' > 2... not usable (found 1.10)",
    "Checking for package 'demo'... 1.10",
    "demo 1.10 undefined undefined false true",
    "0",
  ]);
  assertEquals([await p.exec("build/app"), (await p.ok()).stdout], ["1", "0\n"]);
  installPackage(p, "1.11", 2);
  assertStringIncludes((await p.ok()).stdout, "... 1.11");
  assertEquals(await p.exec("build/app"), "2");
});

e2e("a .pc file that comes to hide another is seen", { tools }, async (p) => {
  installPackage(p, "1.0", 1);
  p.env.PKG_CONFIG_PATH = p.path("first");
  p.write({ "main.c": '#include <stdio.h>\nint main(void) { printf("%d", DEMO); }\n' });
  p.script(`configure(() => checkCfg({ package: "demo" })); env((e) => { e.Program("^/app", "main.c"); });`);
  await p.ok();
  assertEquals((await p.ok()).stdout, "");
  p.write({ "first/demo.pc": p.read("pc/demo.pc").replace("DEMO=1", "DEMO=2") });
  await p.ok();
  assertEquals(await p.exec("build/app"), "2");
});

e2e("findPackage says what to do about a missing package or a bad version", { tools }, (p) => {
  installPackage(p, "1.0", 1);
  return assertRefused(p, [
    [`configure(() => findPackage("absent"));`, /'absent' was not found.*PKG_CONFIG_PATH/],
    [`configure(() => findPackage("demo", { version: ">= 2" }));`, /'demo' 1.0 will not do[^]*>= 2/],
    [`configure(() => findPackage("demo", { version: "2" }));`, /a comparison such as ">= 1.2"/],
    [`configure(() => findPackage("demo >= 2"));`, /in the option version/],
  ]);
});
