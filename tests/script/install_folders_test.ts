import { assertEquals, e2e } from "../support/mod.ts";
import { printed } from "./support.ts";

const SHOW = 'env((e) => console.log(e.expand("${bindir} ${libdir} ${includedir} ${configure:datadir}")));';

e2e("the install folders lie below the prefix unless they are absolute, and are remembered", async (p) => {
  p.script(SHOW);
  assertEquals(printed(await p.ok()), ["/usr/local/bin /usr/local/lib /usr/local/include /usr/local/share"]);
  await p.ok("configure", "--prefix=/opt/", "--libdir=lib64", "--bindir=/sbin");
  assertEquals(printed(await p.ok()), ["/sbin /opt/lib64 /opt/include /opt/share"]);
});

e2e("a script's own parameters and variables win over the install folders and --strip", async (p) => {
  p.script(`
    configure({ params: param("datadir", "maps", true, "Maps") });
    defaultVars.bindir = "mine";
    ${SHOW}
    task("pack", { params: param("strip", true, false, "Strip") }, (_task, { strip }) => console.log("strip", strip));
    install(async (task) => {
      console.log("part", task.params.part);
      await task.needs("pack");
    });
    defaultTask(async (task) => {
      for (const part of ["a", "b"]) await task.needs("install", { params: { part } });
    });`);
  assertEquals(printed(await p.ok()), [
    "mine /usr/local/lib /usr/local/include maps",
    "part a",
    "strip true",
    "part b",
  ]);
});
