// The two promises of a release: what it stored opens whole, and what was written against it keeps working. Each folder
// here is named after a released commit, and never changes. Its `project` holds the state that this commit wrote for
//   rscons -b out -e fast configure --prefix=installed --flavour=mint && rscons -b out install
import { copyFolder } from "../../scripts/shared/files.ts";
import { assert, assertEquals, e2e, type Project, ROOT } from "../support/mod.ts";

const RELEASE = `${ROOT}/tests/release/6295e15`;

function withStoredState(name: string, body: (p: Project) => unknown) {
  e2e(`format 1: ${name}`, (p) => {
    copyFolder(`${RELEASE}/project`, p.dir);
    // Git keeps no empty folder.
    Deno.mkdirSync(p.path("installed/var"));
    p.env.RSCONS_BUILD_DIR = "out";
    return body(p);
  });
}

withStoredState("every record holds, so nothing is built or installed again", async (p) => {
  const { stdout, stderr } = await p.ok("--explain", "install");
  assertEquals(stdout + stderr, "");
});

withStoredState("a record still knows the header that its step read", async (p) => {
  p.write({ "include/value.h": "#define VALUE 2\n" });
  const { stdout, lines } = await p.ok("--explain", "-j1");
  assertEquals(stdout.match(/because include\/value.h changed/g)?.length, 2);
  assertEquals(lines.length, 5);
  assertEquals(p.read("out/app").match(/VALUE \d/g), ["VALUE 2", "VALUE 2"]);
});

withStoredState("the parameters, the variants and the results of checks hold, and no check runs", async (p) => {
  assertEquals((await p.ok("show")).stdout, "true installed mint PROBED\n");
  assert(!p.exists("probes.log"));
});

withStoredState("clean removes what was built, and nothing else", async (p) => {
  const isBuilt = (path: string) => path === "notes.txt" || /^out\/(?![._])/.test(path);
  const visible = () => p.list().filter((path) => !path.startsWith("out/.")), before = visible();
  assertEquals(before.filter(isBuilt).length, 8);
  await p.ok("clean");
  assertEquals(visible(), before.filter((path) => !isBuilt(path)));
  assert(!p.exists("out/o") && !p.exists("out/share"));
});

withStoredState("uninstall removes what was installed, with its folders", async (p) => {
  assertEquals(p.list("installed"), ["bin/app", "share/one.txt", "share/sub/two.txt"]);
  await p.ok("uninstall");
  assert(!p.exists("installed"));
});

withStoredState("distclean knows the build directory for its own", async (p) => {
  await p.ok("distclean");
  assert(!p.exists("out"));
});

function copyScripts(p: Project) {
  copyFolder(`${RELEASE}/scripts`, p.dir);
  p.write({ "deno.json": JSON.stringify({ imports: { rscons: `file://${ROOT}/mod.ts` }, lock: false }) });
}

e2e("scripts and programs of the release type-check", async (p) => {
  copyScripts(p);
  copyFolder(`${RELEASE}/project`, p.path("project"));
  await p.exec(Deno.execPath(), "check", "--quiet", ".");
});

e2e("a script of the release builds, runs its tasks, installs and cleans", async (p) => {
  copyScripts(p);
  await p.ok("-e", "release", "configure", "--greeting=hi", "--prefix=installed");
  const { stdout } = await p.ok("-kj2", "test", "--filter=some", "--", "word");
  assertEquals(stdout.split("\n").slice(-3), ["tmp/b tmp/y tmp/z", "some hi 2 2 3 4 5 word", ""]);
  for (const name of ["libplugin.so", "main.i", "size.txt"]) assert(p.exists(`build/app-rel/${name}`), name);
  const copies = ["Objcopy", "Template", "Test", "Write", "copies/extra.txt", "copies/other.cx"];
  assertEquals(p.list("build/tools"), [...copies, "mine.txt"]);
  assertEquals((await p.ok("install")).lines.length, 1);
  assertEquals(p.read("installed/share/mine.txt"), `${p.read("src/hooked.c")}extra\n`);
  await p.ok("uninstall", "distclean");
  assert(!p.exists("installed") && !p.exists("build"));
});

e2e("a program of the release runs builds", async (p) => {
  copyScripts(p);
  assertEquals(JSON.parse(await p.exec(Deno.execPath(), "run", "-Aq", "program.ts")), [
    { code: 0, built: ["embedded/extra.txt"], failed: [] },
    { code: 0, built: [], failed: [] },
  ]);
});
