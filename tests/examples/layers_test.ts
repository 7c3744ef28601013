import { assertEquals, e2e } from "../support/mod.ts";

e2e("four libraries and a CMake project make one program, which runs once installed", {
  tools: ["cmake", "make"],
}, async (p) => {
  p.copyExample("layers");
  const sources = p.list(), prefix = `${p.outside}/prefix`;
  await p.ok("configure", `--prefix=${prefix}`, "install");
  assertEquals(await p.exec("build/count", "a", "b", "a"), "a: 1\nb: 1\na: 2\n");
  assertEquals((await p.ok()).stdout, "");

  p.write({ "format/format.c": p.read("format/format.c").replace("%s: %d", "%s=%d") });
  const { lines } = await p.ok("install");
  assertEquals(lines.filter((line) => /^Compiling|CMake/.test(line)), ["Compiling format/format.c"]);
  await p.ok("distclean");
  assertEquals(p.list(), sources);
  assertEquals(await p.exec(`${prefix}/bin/count`, "a", "a"), "a=1\na=2\n");
});
