import { MOUNTS } from "./mounts.ts";
import { assert, assertBuilds, assertEquals, assertIdle, assertMatch, assertStringIncludes, e2e } from "./support.ts";
import { JOURNAL, printing, type Project, seededRandom, value, waitUntil } from "./support.ts";

function installable(p: Project) {
  p.write({ "main.c": printing(`#include "v.h"`), "v.h": value(1) });
  p.script(`
    configure(() => { checkCCompiler("gcc"); });
    const app = env((e) => e.Program("^/app", "main.c"));
    install(() => app.Install("\${prefix}/bin/", "^/app"));`);
}
const bytesOf = (p: Project, path: string) => Deno.readFileSync(p.path(path));

e2e("a journal that is cut or has a flipped byte costs a rebuild and a warning, and never a wrong build", async (p) => {
  installable(p);
  await assertBuilds(p, 1);
  const random = seededRandom(4);
  for (let round = 2; round < 10; round++) {
    // The records of the older content are the ones that a cut could bring back to life.
    p.write({ "v.h": value(round) });
    await p.ok();
    p.write({ "v.h": value(round - 1) });
    const bytes = bytesOf(p, JOURNAL), at = random.int(bytes.length) | 1;
    if (round % 2) bytes[at] ^= 1 << random.int(8);
    p.write({ [JOURNAL]: round % 2 ? bytes : bytes.subarray(0, at) });
    assertMatch((await p.ok()).stderr, /damaged/);
    assertEquals(await p.exec("build/app"), String(round - 1));
    await assertIdle(p);
  }
});

e2e("configuration and the list of installed files survive a ruined journal", async (p) => {
  installable(p);
  await p.ok("configure", `--prefix=${p.outside}/prefix`, "install");
  p.write({ [JOURNAL]: "rubbish" });
  assert(!(await p.ok()).stdout.includes("Checking"));
  p.write({ [JOURNAL]: "rubbish" });
  await p.ok("uninstall");
  assert(!p.exists("../prefix/bin/app"));
});

e2e("state from a newer rscons gives a clear message, and nothing is overwritten", async (p) => {
  installable(p);
  await p.ok();
  const bytes = bytesOf(p, JOURNAL);
  new Int32Array(bytes.buffer).set([99, ~99], 2);
  p.write({ [JOURNAL]: bytes, "v.h": value(2) });
  for (const task of ["default", "clean", "distclean"]) {
    assertStringIncludes((await p.fails(task)).stderr, "newer rscons");
    assertEquals([bytesOf(p, JOURNAL), await p.exec("build/app")], [bytes, "1"]);
  }
});

/** Mounts a small disk on `build`, in a namespace that rscons and the returned shell enter. */
async function smallDisk(p: Project) {
  Deno.mkdirSync(p.path("build"));
  const holder = p.start(
    "unshare",
    "-Urm",
    "sh",
    "-c",
    "mount -t tmpfs -o size=1m none build && echo && exec sleep 900",
  );
  await waitUntil(() => holder.stdout);
  const enter = ["nsenter", `--target=${holder.pid}`, "--user", "--mount", "--preserve-credentials", "--wd"];
  p.command = [...enter, ...p.command];
  return (text: string) => p.exec(enter[0], ...enter.slice(1), "sh", "-c", text);
}

e2e(
  "a full disk gives a clear error, and loses neither configuration nor the installed files' list",
  MOUNTS,
  async (p) => {
    installable(p);
    const shell = await smallDisk(p);
    await p.ok("configure", `--prefix=${p.outside}/prefix`, "install");
    await shell("cat /dev/zero > build/filler; true");
    p.write({ "v.h": `char large[99999] = {1};\n${value(2)}` });
    assertMatch((await p.fails()).stderr, /No space left/);
    await shell("cat /dev/zero >> build/filler; true");
    assertMatch((await p.fails("configure", "--prefix=/elsewhere")).stderr, /No space left/);
    await shell("rm build/filler");
    await p.ok("install");
    assertEquals(await p.exec("../prefix/bin/app"), "2");
    await p.ok("uninstall");
    assert(!p.exists("../prefix/bin/app"));
  },
);

e2e("a disk that fills while steps are recorded gives a clear error, and then a right build", MOUNTS, async (p) => {
  p.script(`env((e) => { for (let n = 0; n < 60; n++) e.Command("out/" + n, "in", { CMD: "cp in \${_TARGET}" }); });`);
  const shell = await smallDisk(p);
  p.write({ in: "1" });
  await p.ok();
  await shell("cat /dev/zero > build/filler; true");
  p.write({ in: "2" });
  assertMatch((await p.fails()).stderr, /No space left/);
  await shell("rm build/filler");
  p.write({ in: "1" });
  await p.ok();
  assertEquals(p.list("out").map((name) => p.read(`out/${name}`)).join(""), "1".repeat(60));
});

e2e("a read-only build directory gives a clear error that names it", MOUNTS, async (p) => {
  installable(p);
  const shell = await smallDisk(p);
  await p.ok();
  await shell("mount -o remount,ro,bind build");
  p.write({ "v.h": value(2) });
  assertMatch((await p.fails()).stderr, /build.*Read-only file system/);
  await shell("mount -o remount,rw,bind build");
  await p.ok();
  assertEquals(await shell("build/app"), "2");
});
