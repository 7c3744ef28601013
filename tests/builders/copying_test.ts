import { assert, assertEquals, assertMatch, assertStringIncludes, e2e } from "../support/mod.ts";

e2e("Copy goes to a name, or into a folder by each of five signs", async (p) => {
  p.write({ a: "a", b: "b", "tree/sub/c": "c", "tree/.d": "d", "out/existing/keep": "" });
  p.script(`env((e) => {
    e.Copy("out/renamed", "a");
    e.Copy("out/several", ["a", "b"]);
    e.Copy("out/contents", "tree");
    e.Copy("out/existing", "a");
    e.Directory("out/registered");
    e.Copy("out/registered", "a");
    e.Copy("out/slash/", "a");
    e.Copy("out/slash/", "b");
  });`);
  assert((await p.ok()).lines.includes("Copy a => out/renamed"));
  assertEquals(p.list("out"), [
    "contents/.d",
    "contents/sub/c",
    "existing/a",
    "existing/keep",
    "registered/a",
    "renamed",
    "several/a",
    "several/b",
    "slash/a",
    "slash/b",
  ]);
  assertEquals((await p.ok()).stdout, "");
  await p.ok("clean");
  assertEquals([p.list("out"), p.exists("out/contents"), p.exists("out/registered")], [
    ["existing/keep"],
    false,
    false,
  ]);
});

e2e("Copy keeps modes, links and empty folders, and copies only what changed", async (p) => {
  p.write({ "tree/tool": "#!/bin/sh\necho hi\n", "tree/data": "1" });
  Deno.symlinkSync("tool", p.path("tree/link"));
  Deno.symlinkSync("nowhere", p.path("tree/dangling"));
  Deno.mkdirSync(p.path("tree/empty"));
  p.script(`env((e) => { e.Copy("out", "tree"); e.Copy("alias", "tree/link"); });`);
  await p.ok();
  const links = ["out/link", "out/dangling", "alias"].map((link) => Deno.readLinkSync(p.path(link)));
  assertEquals([links, await p.exec("out/link"), p.exists("out/empty")], [["tool", "nowhere", "tool"], "hi\n", true]);
  assertEquals((await p.ok()).stdout, "");

  const identity = () => ((info) => [info.ino, info.mtime])(Deno.statSync(p.path("out/tool")));
  const before = identity();
  p.write({ "tree/data": "2", "tree/new": "3" });
  await p.ok();
  assertEquals([p.read("out/data"), p.read("out/new"), identity()], ["2", "3", before]);

  Deno.chmodSync(p.path("tree/data"), 0o600);
  await p.ok();
  assertEquals(Deno.statSync(p.path("out/data")).mode! & 0o777, 0o600);
});

e2e("a copy into a folder orders what reads the copy, and what reads the folder", async (p) => {
  p.write({ a: "1" });
  p.script(`env((e) => {
    e.Copy("by_file", "stage/a");
    e.Command("by_step", e.Copy("stage/", ["a", "made"]), { CMD: "cat stage/a stage/made > by_step" });
    e.Copy("made", "a");
  });`);
  await p.ok("-j1");
  p.write({ a: "2" });
  await p.ok("-j1");
  assertEquals([p.read("by_file"), p.read("by_step")], ["2", "22"]);
});

e2e("a folder that this build fills is copied with what the build put there", async (p) => {
  p.write({ a: "1" });
  p.script(`env((e) => {
    e.Copy("second", e.Copy("first/", "a"));
    e.Copy("unpacked_copy/", e.Command("unpacked", "a", { CMD: "mkdir -p unpacked/x; cp a unpacked/x" }));
  });`);
  await p.ok();
  assertEquals([p.read("second/a"), p.read("unpacked_copy/x/a"), (await p.ok()).stdout], ["1", "1", ""]);
  p.write({ a: "2" });
  await p.ok();
  assertEquals([p.read("second/a"), p.read("unpacked_copy/x/a")], ["2", "2"]);
});

e2e("Directory is silent if the folder exists, and fails on a file in the way", async (p) => {
  p.write({ "old/x": "" });
  p.script(`env((e) => { e.Directory("old"); e.Directory("new/deep"); });`);
  const { lines } = await p.ok();
  assertEquals([lines.length, Deno.statSync(p.path("new/deep")).isDirectory], [1, true]);
  assertStringIncludes(lines[0], "new/deep");
  p.remove("new/deep");
  p.write({ "new/deep": "mine" });
  assertMatch((await p.fails()).stderr, /new\/deep.*in the way/);
  assertEquals(p.read("new/deep"), "mine");
});

e2e("the Install pair honours DESTDIR, outlives clean, and is undone by uninstall", async (p) => {
  p.write({ a: "a", "share/doc/b": "b" });
  p.script(`install(() => env((e) => {
    e.Install("\${prefix}/bin/", e.Copy("^/built", "a"));
    e.Install("\${prefix}/share", "share");
    e.InstallDirectory("\${prefix}/var/empty");
    e.Install("\${prefix}/var/empty", "a");
    e.InstallDirectory("\${prefix}/run");
  }));`);
  const prefix = `${p.outside}/usr`, stage = `${p.outside}/stage`;
  await p.ok("configure", `--prefix=${prefix}`, "install", { env: { DESTDIR: stage } });
  await p.ok("clean");
  assertEquals(p.list(stage + prefix), ["bin/built", "share/doc/b", "var/empty/a"]);
  assertEquals([p.exists(`${stage}${prefix}/run`), p.exists(prefix), p.exists("build/built")], [true, false, false]);
  await p.ok("uninstall", { env: { DESTDIR: stage } });
  assert(!p.exists(stage + prefix));
});

e2e("copying a file onto itself is an error that keeps the file", async (p) => {
  p.write({ "dir/a": "precious" });
  Deno.symlinkSync("dir", p.path("link"));
  Deno.symlinkSync("dir/a", p.path("alias"));
  p.script(`env((e) => e.Copy(Deno.env.get("TO")!, Deno.env.get("FROM")!));`);
  for (const [FROM, TO] of [["dir/a", "dir/"], ["dir/a", "link/a"], ["alias", "dir/a"]]) {
    assertStringIncludes((await p.fails({ env: { FROM, TO } })).stderr, "dir/a");
    await p.ok("clean", { env: { FROM: "unrelated", TO: "elsewhere" } });
    assertEquals(p.read("dir/a"), "precious");
  }
});

e2e("a named pipe is refused and not waited on, and no sources make an empty folder", async (p) => {
  p.write({ "tree/a": "" });
  await p.exec("mkfifo", "tree/pipe");
  p.script(`env((e) => { e.Copy("none/", glob("*.missing")); e.Copy("out", "tree"); });`);
  assertMatch((await p.fails("-k")).stderr, /tree\/pipe.*a pipe/);
  assertEquals([p.list("out"), p.list("none")], [["a"], []]);
});

e2e("clean removes a copy in a folder, and a command's output, that other steps read", async (p) => {
  p.write({ a: "1", "tree/sub/b": "2" });
  p.script(`env((e) => {
    e.Copy("stage/", ["a", "tree"]);
    e.Command(phony("say"), [], { CMD: ["echo", "3"], CMD_STDOUT: "said" });
    e.Command("all", ["stage/a", "stage/sub/b", "said"], { CMD: "cat \${_SOURCES} > all" });
  });`);
  await p.ok();
  assertEquals(p.read("all"), "123\n");
  await p.ok("clean");
  assertEquals(["stage", "said", "all"].filter((path) => p.exists(path)), []);
});

e2e("a folder in the build directory loses the files that the script no longer copies there", async (p) => {
  p.write({ a: "", b: "", "tree/c": "", "build/out/mine": "" });
  p.script(`env((e) => e.Copy("^/out/", Deno.env.get("FROM")!.split(" ")));`);
  await p.ok({ env: { FROM: "a b tree" } });
  assertEquals((await p.ok({ env: { FROM: "a tree" } })).stdout, "");
  assertEquals(p.list("build/out"), ["a", "c", "mine"]);
});

e2e("a copied folder may become a file, and a file a folder", async (p) => {
  p.script(`env((e) => e.Copy("out", "tree"));`);
  for (const path of ["x/deep/a", "x", "x/b"]) {
    p.write({ [`tree/${path}`]: "" });
    await p.ok();
    assertEquals(p.list("out"), [path]);
    p.remove("tree");
  }
});
