import { assertEquals, assertStringIncludes, e2e } from "../support/mod.ts";
import { assertRefused, printed } from "./support.ts";

const GROUPS = `
  variantGroup("desktop", () => { variant("kde"); variant("gnome", { default: false }); });
  variant("debug", { key: "dbg" });
  variant("release", { key: null });
  withVariants(() => env("prog", (e) => console.log(e.buildRoot, String(variant("debug")), getEnv("prog").name)));`;
const roots = (result) =>
  printed(result).filter((line) => line.startsWith("build/")).map((line) => line.split(/[/ ]/)[1]);

e2e("withVariants runs for each combination, and keys name the environments", async (p) => {
  p.script(GROUPS);
  assertEquals(printed(await p.ok()), ["build/prog-kde-dbg true prog-kde-dbg", "build/prog-kde false prog-kde"]);
  assertEquals(roots(await p.ok("-e", "gnome,release")), ["prog-gnome"]);
  assertEquals(roots(await p.ok("-e+gnome,-release")), ["prog-kde-dbg", "prog-gnome-dbg"]);
  assertEquals(roots(await p.ok("-e-debug")), ["prog-kde"]);
  assertStringIncludes((await p.ok("-T")).stdout, "Variant group 'desktop':\n  kde (enabled)\n  gnome\n");
  assertStringIncludes((await p.fails("-e", "debug")).stderr, "No variant is enabled in group 'desktop'");
  assertStringIncludes((await p.fails("-e", "kde,debgu")).stderr, "Unknown variant 'debgu'. Did you mean 'debug'?");
});

e2e("only an explicit configure remembers the choice of variants, or its absence", async (p) => {
  p.script(GROUPS);
  await p.ok("-e", "gnome,debug");
  assertEquals(roots(await p.ok()), ["prog-kde-dbg", "prog-kde"]);
  await p.ok("configure", "-e", "gnome,debug");
  await p.fails("configure", "-e", "kde,debug,typo");
  assertEquals(roots(await p.ok("-e-debug")), ["prog-kde"]);
  assertEquals(roots(await p.ok()), ["prog-gnome-dbg"]);
  await p.ok("configure");
  assertEquals(roots(await p.ok()), ["prog-kde-dbg", "prog-kde"]);
});

e2e("variantEnabled steers configure, and a later choice configures again", async (p) => {
  p.script(`variant("gui", { default: false });
    configure(() => { if (variantEnabled("gui")) checkProgram("sh"); });
    defaultTask(() => console.log(String(variantEnabled("undeclared"))));`);
  assertEquals(printed(await p.ok()).slice(2), ["false"]);
  assertStringIncludes((await p.ok("-e", "gui")).stdout, "Checking for program 'sh'");
  await p.ok("configure", "-e", "gui");
  assertEquals(printed(await p.ok()), ["false"]);
});

e2e("a misused variant is an error at the script's line", (p) =>
  assertRefused(p, [
    [`withVariants(() => {});`, /needs variants/],
    [`variant("a"); withVariants(() => withVariants(() => {}));`, /cannot be nested/],
    [`variant("a"); withVariants(() => env());`, /needs a name/],
    [`variant("debug"); withVariants(() => variant("debgu"));`, /Unknown variant 'debgu'/],
    [`variant("a"); withVariants(() => defaultTask(() => variant("a")));`, /keep variant\("a"\) in a constant/],
    [`variant("a"); withVariants(async () => {});`, /must be synchronous/],
  ]));

e2e("variants that install to one path are an error that names the way to choose one", async (p) => {
  p.script(`variant("debug");
  variant("release");
  withVariants(() => env("x", (e) => {
    const made = e.Write("^/name", e.name);
    install(() => void e.Install("\${datadir}", made));
  }));`);
  assertStringIncludes((await p.fails("configure", "--prefix=inst", "install")).stderr, "as with -e release.");
  await p.ok("-e", "release", "install");
  assertEquals(p.read("inst/share/name"), "x-release");
});
