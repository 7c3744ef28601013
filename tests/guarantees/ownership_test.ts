// rscons deletes only what it can show that it made, and that nobody has touched since.
import { assert, assertEquals, assertIdle, assertStringIncludes, e2e, type Project } from "./support.ts";

const COPY_HEADERS = (to: string) => `env((e) => e.Copy("${to}/", glob("src/*.h")));`;
const MAIN = "int main(void) { return 0; }\n";
const move = (p: Project, from: string, to: string) => Deno.renameSync(p.path(from), p.path(to));
const named = (text: string, verb: string) =>
  text.split("\n").filter((line) => line.startsWith(verb)).map((line) => line.slice(verb.length + 1)).sort();

e2e("a source moved or copied onto its copy stays, and the copy of a deleted source goes", async (p) => {
  p.write({ "src/moved.h": "1", "src/copied.h": "2", "src/deleted.h": "3", "src/into_build.h": "4" });
  p.script(COPY_HEADERS("include") + COPY_HEADERS("^/include"));
  await p.ok();
  move(p, "src/moved.h", "include/moved.h");
  move(p, "src/into_build.h", "build/include/into_build.h");
  p.write({ "include/copied.h": "2" });
  Deno.utimeSync(p.path("include/copied.h"), 1e9, 1e9);
  p.remove("src/copied.h", "src/deleted.h");
  for (const task of ["default", "clean"]) {
    await p.ok(task);
    assertEquals([p.list("include"), p.list("build/include")], [["copied.h", "moved.h"], ["into_build.h"]]);
  }
});

e2e("clean removes a touched output, also in a copy of the project, where a moved source stays", async (p) => {
  p.write({ "src/a.h": "1", "src/b.h": "2" });
  p.script(COPY_HEADERS("include"));
  await p.ok();
  Deno.utimeSync(p.path("include/a.h"), 1e9, 1e9);
  await p.exec("cp", "-r", ".", "../copy");
  move(p, "../copy/src/b.h", "../copy/include/b.h");
  await p.ok("clean", { cwd: "../copy" });
  await p.ok("clean");
  assertEquals([p.exists("include"), p.list("../copy/include")], [false, ["b.h"]]);
});

e2e("a file that was there before its step first wrote it outlives rebuilds, failures and clean", async (p) => {
  p.write({ "README": "by hand\n", "checked_in": "1\n", "docs/notes": "by hand\n", "deps": "by hand\n", v: "1\n" });
  p.script(`env((e) => {
    for (const name of ["README", "docs/notes"]) e.Command(name, "v", { CMD: "cat v >> \${_TARGET}; grep -qv bad v" });
    e.Copy("checked_in", "v");
    e.Command("fresh", "v", { CMD: "cat v >> fresh" });
    e.Command("^/other", "v", { CMD: "touch \${_TARGET}; echo 'x: v' > deps", CMD_DEPFILE: "deps" });
  });`);
  for (const v of ["1\n", "bad\n", "2\n"]) {
    p.write({ v });
    await p.run("-k", "-b", "docs");
  }
  assertEquals(["fresh", "checked_in"].map((name) => p.read(name)), ["2\n", "2\n"]);
  await p.ok("-b", "docs", "distclean");
  assertEquals(p.list(), ["README", "Rsconscript.ts", "checked_in", "deps", "docs/notes", "v"]);
  for (const name of ["README", "docs/notes"]) assertEquals(p.read(name), "by hand\n1\nbad\n2\n");
});

e2e("an edited copy is saved before it is overwritten, and is then rscons's again", async (p) => {
  p.write({ v: "1" });
  p.script(`env((e) => { e.Copy("copy", "v"); e.Command("log", "v", { CMD: "cat v >> log" }); });`);
  await p.ok();
  p.write({ copy: "edited", log: "edited" });
  const saved = /The old file is (.*)\.\n/.exec((await p.ok()).stderr)![1];
  assertEquals([p.read("copy"), p.read(saved)], ["1", "edited"]);
  await p.ok("clean");
  assertEquals([p.exists("copy"), p.read("log")], [false, "edited1"]);
});

e2e("a folder outside the build directory stays if anything in it changed, .git included", async (p) => {
  p.write({ v: "1" });
  p.script(`env((e) => {
    for (const name of ["same", "committed", "replaced"]) {
      e.Command(name, "v", { CMD: "mkdir -p \${_TARGET}/.git && cp v \${_TARGET} && cp v \${_TARGET}/.git" });
    }
  });`);
  await p.ok();
  p.write({ "committed/.git/commit": "work", twin: "1" });
  move(p, "twin", "replaced/v");
  await p.ok("clean");
  assertEquals(["same", "committed/v", "replaced/v"].map((path) => p.exists(path)), [false, true, true]);
  p.write({ v: "2" });
  await p.ok();
  await p.ok("clean");
  assertEquals([p.exists("same"), p.read("committed/.git/commit")], [false, "work"]);
});

e2e("in a copy of a project that keeps times, the copy of a deleted source goes", async (p) => {
  p.write({ "one/a.txt": "a", "one/b.txt": "b" });
  p.write({ "one/Rsconscript.ts": `import { env, glob } from "rscons"; env((e) => e.Copy("^/all/", glob("*.txt")));` });
  await p.ok({ cwd: "one" });
  p.remove("one/b.txt");
  await p.exec("cp", "-a", "one", "two");
  await p.ok({ cwd: "two" });
  assertEquals(p.list("two/build/all"), ["a.txt"]);
});

e2e("in a copy of a project, a copy in the build directory that may be its source is saved, and goes", async (p) => {
  p.write({ "one/kept.txt": "kept", "one/touched.txt": "touched", "one/moved.txt": "\x7fELF moved" });
  p.write({ "one/Rsconscript.ts": `import { env, glob } from "rscons"; env((e) => e.Copy("^/all/", glob("*.txt")));` });
  await p.ok({ cwd: "one" });
  p.remove("one/touched.txt");
  move(p, "one/moved.txt", "one/build/all/moved.txt");
  for (const name of ["touched", "moved"]) Deno.utimeSync(p.path(`one/build/all/${name}.txt`), 1e9, 1e9);
  await p.exec("cp", "-a", "one", "two");
  const { stderr } = await p.ok({ cwd: "two" });
  assertEquals(p.list("two/build/all"), ["kept.txt"]);
  const saved = [...stderr.matchAll(/The old file is (.*)\.\n/g)].map(([, path]) => p.read(`two/${path}`));
  assertEquals(saved.sort(), ["touched", "\x7fELF moved"]);
});

e2e(
  "an edited copy that the script no longer makes leaves the build directory, and a file put in its place stays",
  async (p) => {
    p.write({ "one/kept": "1", "one/edited": "2", "one/replaced": "3" });
    const copying = (...names: string[]) =>
      p.write({
        "one/Rsconscript.ts": `import { env } from "rscons"; env((e) => e.Copy("^/all/", ${JSON.stringify(names)}));`,
      });
    copying("kept", "edited", "replaced");
    await p.ok({ cwd: "one" });
    p.write({ "one/build/all/edited": "by accident", mine: "mine" });
    move(p, "mine", "one/build/all/replaced");
    copying("kept");
    await p.exec("cp", "-a", "one", "two");
    await p.ok({ cwd: "one" });
    assertEquals(p.list("one/build/all"), ["kept", "replaced"]);
    // Here the two cannot be told apart.
    const { stderr } = await p.ok({ cwd: "two" });
    const saved = [...stderr.matchAll(/The old file is (.*)\.\n/g)].map(([, path]) => p.read(`two/${path}`));
    assertEquals([p.list("two/build/all"), saved.sort()], [["kept"], ["by accident", "mine"]]);
  },
);

e2e("reports of the user's are neither overwritten nor removed, and rscons's own are", async (p) => {
  const mine = { "trace.json": "mine", "compile_commands.json": "mine" };
  p.write({ "m.c": MAIN, ...mine });
  p.script(`configure(() => customCheck("Checking", (op) => op.complete(true))); env((e) => e.Object("m.o", "m.c"));`);
  const before = p.list(), { stderr } = await p.ok("-b", ".", "--timings");
  for (const name in mine) assertStringIncludes(stderr, `${name} was not written by rscons`);
  assert(p.exists("timings.html") && p.exists("_configure/config.log"));
  await assertIdle(p, "-b", ".");
  await p.ok("-b", ".", "distclean");
  assertEquals([p.list(), Object.keys(mine).map((name) => p.read(name))], [before, ["mine", "mine"]]);
});

e2e("distclean leaves another project's outputs, configuration and installed list", async (p) => {
  for (const name of ["a", "b"]) {
    p.write({ [`${name}/in`]: name });
    p.script(
      `const e = env((e) => { e.Copy("^/${name}", "in"); e.Copy("^/both", "in"); });
      install(() => e.Install("\${prefix}/${name}", "in"));`,
      `${name}/Rsconscript.ts`,
    );
    await p.ok("-b", "../out", "configure", `--prefix=${p.path("usr")}`, "install", { cwd: name });
  }
  assertStringIncludes((await p.ok("-b", "../out", "distclean", { cwd: "a" })).stdout, "another project");
  assertEquals(p.list("out").filter((path) => !/^[._]/.test(path)), ["b", "both"]);
  assertEquals(p.list("out/.rscons").filter((name) => name.startsWith("config-")).length, 1);
  await assertIdle(p, "-b", "../out", "install", { cwd: "b" });
  await p.ok("-b", "../out", "uninstall", "distclean", { cwd: "b" });
  assertEquals([p.list("usr"), p.exists("out")], [["a"], false]);
});

e2e("uninstall with DESTDIR removes only that stage, even one that holds the live files", async (p) => {
  p.write({ a: "a", b: "b" });
  p.script(`install(() => env((e) => e.Install("\${prefix}/bin/", ["a", "b"])));`);
  const live = p.path("../usr"), stages = [p.outside, p.path("stage")];
  await p.ok("configure", `--prefix=${live}`, "install");
  for (const DESTDIR of stages) await p.ok("install", { env: { DESTDIR } });
  await p.ok("uninstall", { env: { DESTDIR: stages[0] } });
  assertEquals([p.list(live).length, p.exists(stages[0] + live), p.list(stages[1] + live).length], [2, false, 2]);
  await p.ok("uninstall", { env: { DESTDIR: "stage" } });
  assertEquals([p.list(live).length, p.exists("stage")], [2, false]);
  // As a package manager does.
  move(p, "b", `${live}/bin/b`);
  assertStringIncludes((await p.ok("uninstall")).stderr, "bin/b was changed");
  assertEquals(p.list(live), ["bin/b"]);
});

e2e("a compile, an archive or a link onto a source is refused, and one onto its own listing is not", async (p) => {
  p.write({ "a.c": "int a;\n", "b.c": "int b;\n" });
  for (const builder of ["Object", "Library", "Program", "SharedLibrary"]) {
    p.script(`env((e) => e.${builder}("a.c", "b.c", { SHLIBPREFIX: "", SHLIBSUFFIX: "" }));`);
    assertStringIncludes((await p.fails()).stderr, "Is the target missing?", builder);
  }
  assertEquals(p.read("a.c"), "int a;\n");
  p.script(`env((e) => e.Object("b.s", "b.c", { CCFLAGS: ["-S"] }));`);
  await p.ok();
  await assertIdle(p);
});

e2e("-n and -v name each file that goes, in a build and in clean", async (p) => {
  p.write({ "src/a.h": "", "src/b.h": "" });
  p.script(`${COPY_HEADERS("include")} env((e) => e.Copy("^/x", "src/a.h"));`);
  await p.ok();
  p.remove("src/b.h");
  p.script(`${COPY_HEADERS("include")} env((e) => e.Copy("^/x/y", "src/a.h"));`);
  for (const [task, files] of [["default", ["build/x", "include/b.h"]], ["clean", ["build/x/y", "include/a.h"]]]) {
    const { stdout } = await p.ok("-n", task);
    assertEquals(named(stdout, "Would remove"), files);
    const removed = named((await p.ok("-v", task)).stdout, "Removing");
    assertEquals(removed, task === "clean" ? ["build/x", files[0], "include", files[1]] : files);
  }
});

e2e("uninstall leaves a file and a folder that a script's installer only added to", async (p) => {
  p.write({ "usr/shells": "sh\n", "usr/share/theirs": "", "usr/old": "" });
  p.script(`install(() => env((e) => {
    const append = (path) => Deno.writeTextFileSync(path, "ours\\n", { append: true });
    e.addBuilder({ name: "Line", traits: { installs: true }, run: (step) => append(step.target) })("usr/shells");
    e.addBuilder({ name: "Part", traits: { installs: true }, run: () => append("usr/share/ours") })("usr/share");
    e.Install("usr/old", "Rsconscript.ts");
  }));`);
  await p.ok("install", "uninstall");
  assertEquals(p.list("usr"), ["share/ours", "share/theirs", "shells"]);
});

e2e("a failed archive puts the user's back, and a link saves the text that it overwrites", async (p) => {
  p.write({ "m.c": MAIN, "libx.a": "!<arch>\n", "notes.txt": "by hand" });
  p.script(`env((e) => { e.Library("libx.a", "m.c", { AR: "false" }); e.Program("notes.txt", "m.c"); });`);
  const saved = /The old file is (.*)\.\n/.exec((await p.fails("-k")).stderr)![1];
  assertEquals([p.read("libx.a"), p.read(saved)], ["!<arch>\n", "by hand"]);
});

e2e("a link in the build directory does not make the files behind it rscons's", async (p) => {
  p.write({ "docs/README": "by hand\n", v: "1\n" });
  p.script(`env((e) => e.Copy("^/v", "v"));`);
  await p.ok();
  Deno.symlinkSync("../docs", p.path("build/docs"));
  p.script(
    `env((e) => { for (const to of ["README", "new"]) e.Command("^/docs/" + to, "v", { CMD: "cat v >> \${_TARGET}" }); });`,
  );
  await p.ok("default", "distclean");
  assertEquals([p.list("docs"), p.read("docs/README")], [["README"], "by hand\n1\n"]);
});

e2e("clean removes a dropped output that a step used to read and no longer does", async (p) => {
  p.write({ "a.c": "#include NAME\n", "v.in": "" });
  for (const name of ["one.h", "two.h"]) {
    p.script(
      `env((e) => { e.Copy("${name}", "v.in"); e.Object("^/a.o", "a.c", { CPPDEFINES: ['NAME="${name}"'] }); });`,
    );
    await p.ok();
  }
  await p.ok("clean");
  assertEquals(["one.h", "two.h"].filter((name) => p.exists(name)), []);
});

e2e("an edited source that was moved onto its copy in the build directory stays, or is saved", async (p) => {
  p.write({ "src/a.h": "1" });
  p.script(COPY_HEADERS("^/include"));
  await p.ok();
  p.write({ "src/a.h": "edited" });
  move(p, "src/a.h", "build/include/a.h");
  await p.ok("default", "clean");
  assertEquals(p.read("build/include/a.h"), "edited");
  p.write({ "src/a.h": "new" });
  const saved = /The old file is (.*)\.\n/.exec((await p.ok()).stderr)![1];
  assertEquals([p.read("build/include/a.h"), p.read(saved)], ["new", "edited"]);
});

const savedFiles = (p: Project) =>
  p.list("build/.rscons/overwritten").map((name) => p.read(`build/.rscons/overwritten/${name}`)).sort();

for (const task of ["default", "clean", "distclean"]) {
  e2e(`on state with no list of made files, ${task} loses no file that a command may have updated`, async (p) => {
    p.write({ v: "1\n", "m.c": MAIN });
    p.script(`env((e) => { e.Command("README", "v", { CMD: "cat v v >> README" }); e.Program("app", "m.c"); });`);
    await p.ok();
    // Such state says the same of a file that was there before.
    p.remove("build/.rscons/made");
    p.write({ v: "2\n" });
    const { stderr } = await p.ok(task);
    assertEquals(p.exists("app"), task === "default");
    if (task === "distclean") return assertEquals(p.read("README"), "1\n1\n");
    assertStringIncludes(stderr, "README is removed as an output");
    assertEquals(savedFiles(p), ["1\n1\n"]);
    assertEquals((await p.ok("clean")).stderr, "");
  });
}

e2e("in a build directory that was there before, an output folder goes only as its step left it", async (p) => {
  p.write({ "build/other": "", v: "1" });
  p.script(`env((e) => {
    for (const name of ["same", "added", "committed", "shared"]) {
      e.Command("^/" + name, "v", { CMD: "mkdir -p \${_TARGET}/.git && cp v \${_TARGET}/$(cat v)" });
    }
    e.Copy("^/shared/sub/copy", "v");
  });`);
  await p.ok();
  p.write({ "build/added/mine": "", "build/committed/.git/commit": "", v: "2" });
  assertStringIncludes((await p.ok()).stderr, "build/added was changed or replaced");
  assertEquals([p.list("build/same"), p.list("build/shared")], [["2"], ["2", "sub/copy"]]);
  await p.ok("clean");
  const paths = ["same", "shared", "added/mine", "committed/.git/commit"];
  assertEquals(paths.map((path) => p.exists(`build/${path}`)), [false, false, true, true]);
});

e2e("a command that finds its replaced output in place warns with the cure, unless it rewrites it alike", async (p) => {
  p.write({ v: "1" });
  p.script(`env((e) => {
    e.Command("added", "v", { CMD: "cat v >> added" });
    e.Command("link", "v", { CMD: "ln -s v link" });
    e.Command("alike", "v", { CMD: "echo > alike" });
  });`);
  await p.ok();
  await p.exec("sh", "-c", "for f in added link alike; do cp -P $f twin; mv twin $f; done");
  p.write({ v: "2" });
  const { stderr } = await p.fails("-k");
  assertEquals(stderr.match(/\w+(?= was changed or replaced.*delete it and build)/g)?.sort(), ["added", "link"]);
  p.remove("added", "link");
  assertEquals([(await p.ok()).stderr, p.read("added")], ["", "2"]);
});

e2e("a file of the user's that a command changes is saved, even if the command fails", async (p) => {
  p.write({ "a.c": "int a;", "b.c": "int b;", out: "printed over", text: "written over", same: "1", v: "1" });
  p.script(`env((e) => {
    e.Preprocess("a.c", "b.c");
    e.Command("out", "v", { CMD: ["false"], CMD_STDOUT: "out" });
    for (const name of ["text", "same"]) e.Command(name, "v", { CMD: "cat v > \${_TARGET}" });
  });`);
  const overwritten = async () => (await p.fails("-k")).stderr.match(/\S+(?= was not as rscons wrote it)/g)?.sort();
  assertEquals(await overwritten(), ["a.c", "out", "text"]);
  p.write({ v: "2" });
  assertEquals(await overwritten(), undefined);
  assertEquals(savedFiles(p), ["int a;", "printed over", "written over"]);
});

e2e(
  "clean removes a step's folder though another step names a file in it, unless the user has changed it",
  async (p) => {
    p.write({ "pack/f": "text" });
    p.script(`env((e) => ["^/out", "made", "edited"].forEach((folder, i) => {
    e.Command(folder, "pack", { CMD: ["cp", "-R", "\${_SOURCES}", "\${_TARGET}"] });
    e.Copy("^/copy" + i, folder + "/f");
  }));`);
    await p.ok();
    p.write({ "edited/f": "mine" });
    await p.ok("clean");
    assertEquals([p.exists("build/out"), p.exists("made"), p.read("edited/f")], [false, false, "mine"]);
  },
);
