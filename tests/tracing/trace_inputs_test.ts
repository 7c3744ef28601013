import { assert, assertEquals, assertStringIncludes, e2e, findTool, type Project, waitUntil } from "../support/mod.ts";

const STRACE = { tools: ["strace"] };

/** One traced step for each shell line, whose output is `build/NAME`. */
function generators(p: Project, commands: Record<string, string>) {
  p.script(`env((e) => {
    e.vars.TRACE_INPUTS = true;
    for (const [name, line] of Object.entries(${JSON.stringify(commands)})) {
      e.Command("^/" + name, [], { CMD: ["sh", "-c", line], CMD_STDOUT: "^/" + name });
    }
  });`);
}

const rebuilt = async (p: Project, ...args: string[]) =>
  (await p.ok(...args)).lines.map((line) => line.replace("Command build/", "")).sort();

e2e("whatever way a traced command comes to a file, that file is an input", {
  tools: ["strace", "python3"],
}, async (p) => {
  const odd = `o d"d\\ <é>, \n.txt`;
  const commands = {
    plain: "cat plain.txt",
    absent: "cat optional.txt 2>/dev/null || echo none",
    behindAbsent: "cat later/../fixed.txt 2>/dev/null || echo none",
    belowFile: "cat file/x 2>/dev/null || echo none",
    tested: "test -f flag && echo yes || echo no",
    folder: "test -d empty && echo yes || echo no",
    child: "(cd sub && ./show); cat fixed.txt",
    descriptor: `python3 -IS -c "import os; d = os.open('deep', 0); print(os.read(os.open('in.txt', 0, dir_fd=d), 9))"`,
    thread: `python3 -IS -c "import os, _thread, time; _thread.start_new_thread(os.chdir, ('sub',))
while not os.getcwd().endswith('sub'): time.sleep(0.001)
print(os.access('mode', os.X_OK))"`,
    odd: "cat odd/*",
    listed: "ls parts",
    linked: "cd current && cat version",
    ownLink: `t=$(mktemp -d); ln -s "$PWD/far" $t/l; cat $t/l/away.txt; rm -r $t`,
    outside: "cat ../outside.txt",
  };
  p.write({
    ...Object.fromEntries(
      ["plain.txt", "fixed.txt", "flag", "sub/in.txt", "sub/mode", "deep/in.txt", `odd/${odd}`, "parts/a", "v1/version"]
        .concat("far/away.txt", "../outside.txt").map((path) => [path, "1"]),
    ),
    "file": "",
    "v2/version": "2",
    "sub/show": "#!/bin/sh\ncat in.txt\n",
  });
  Deno.mkdirSync(p.path("empty"));
  Deno.symlinkSync("v1", p.path("current"));
  generators(p, commands);
  const names = Object.keys(commands).sort(), results = () => names.map((name) => p.read(`build/${name}`));
  assertEquals(await rebuilt(p), names);
  const before = results();
  p.write({ "unrelated.txt": "", "sub/unrelated.txt": "", "parts/a": "other", "empty/unrelated": "" });
  assertEquals(await rebuilt(p), []);

  p.remove("file");
  const edited = [
    "file/x",
    "plain.txt",
    "optional.txt",
    "later/x",
    "sub/in.txt",
    "deep/in.txt",
    `odd/${odd}`,
    "parts/b",
  ];
  p.write(Object.fromEntries(edited.concat("far/away.txt", "../outside.txt").map((path) => [path, "2"])));
  p.remove("flag", "empty", "current");
  Deno.symlinkSync("v2", p.path("current"));
  Deno.chmodSync(p.path("sub/mode"), 0o755);
  const { stdout } = await p.ok("-n", "--explain");
  for (const reason of ["plain.txt changed", "optional.txt has appeared", "flag is gone", "parts changed"]) {
    assertStringIncludes(stdout, reason);
  }
  assertEquals(results(), before);
  assertEquals(await rebuilt(p), names);
  assertEquals(names.filter((_, i) => results()[i] === before[i]), []);
  assertEquals(await rebuilt(p), []);
});

e2e("what a traced command makes, renames and removes is no input, and leaves it up to date", STRACE, async (p) => {
  p.write({ "in.txt": "1", "counter": "0\n", "here/a.txt": "" });
  p.script(`env((e) => {
    e.vars.TRACE_INPUTS = true;
    e.Command("^/renamed", [], { CMD: "mkdir -p w/d; cp in.txt w/d/a; mv w v; ls v; cat v/d/a > t; mv t build/renamed; rm -r v" });
    e.Command("here/list", [], { CMD: "cd here; echo *.txt > scratch; mv scratch list" });
    e.Command("^/counted", [], { CMD: "n=$(cat counter); echo $((n + 1)) > counter; echo $n > build/counted" });
    e.Command("^/machine", [], { CMD: "cat /proc/uptime /proc/self/stat /dev/null > build/machine" });
  });`);
  assertEquals((await rebuilt(p)).length, 4);
  assertEquals(await rebuilt(p), []);
  p.write({ "in.txt": "2", "counter": "7\n", "here/b.txt": "" });
  assertEquals(await rebuilt(p), ["Command here/list", "counted", "renamed"]);
  assertEquals(["build/renamed", "build/counted", "here/list"].map((path) => p.read(path)), [
    "2",
    "7\n",
    "a.txt b.txt\n",
  ]);
  assertEquals(await rebuilt(p), []);
  assertEquals(p.list("build/.rscons").filter((name) => name.endsWith(".tmp")), []);
});

e2e("a change while a traced command runs makes it run again", STRACE, async (p) => {
  p.write({ "read.txt": "1", "gone.txt": "1", "parts/a": "" });
  const lines = { read: "cat read.txt", gone: "cat gone.txt", sought: "cat new.txt", listed: "ls parts" };
  // The gate is a pipe, which is no input.
  const gated = ([name, line]: string[]) => [name, `${line}; cat ../${name} >/dev/null`];
  await p.exec("mkfifo", ...Object.keys(lines).map((name) => `../${name}`));
  generators(p, Object.fromEntries(Object.entries(lines).map(gated)));
  const build = p.spawn("-j4");
  const gates = await Promise.all(Object.keys(lines).map((name) => Deno.open(p.path(`../${name}`), { write: true })));
  p.write({ "read.txt": "2", "new.txt": "", "parts/b": "" });
  p.remove("gone.txt");
  for (const gate of gates) gate.close();
  assertEquals((await build.result).code, 0);
  assertEquals(await rebuilt(p, "-n"), Object.keys(lines).sort());
});

e2e("turning TRACE_INPUTS on runs a step once, be it a command, a function or a compile", {
  tools: ["strace", "ccache"],
}, async (p) => {
  p.env = { CCACHE_DIR: `${p.outside}/ccache` };
  p.write({ "in.txt": "1", "a.c": "#include <value.h>\n", "second/value.h": "" });
  const script = (on: boolean) =>
    p.script(`env((e) => {
      const vars = { TRACE_INPUTS: ${on} };
      e.Command("^/command", [], { ...vars, CMD: "cat in.txt > build/command" });
      e.addBuilder({ name: "Run", key: () => 1, run: (step) => step.exec("cat in.txt", { stdout: step.target }) })("^/run", [], vars);
      e.Object("^/a.o", "a.c", { ...vars, CPPPATH: ["first", "second"], CCDEPGEN: [], LAUNCHER: "ccache" });
      e.Command("^/other", [], { CMD: "cat in.txt > build/other" });
    });`);
  script(false);
  await p.ok();
  script(true);
  assertEquals((await p.ok("--explain")).stdout.match(/its inputs are now traced/g)?.length, 3);
  assertEquals(await rebuilt(p), []);
  p.write({ "in.txt": "2", "first/value.h": "" });
  assertEquals(await rebuilt(p), ["Compiling a.c", "Run build/run", "command"]);
  assertEquals(["command", "run", "other"].map((name) => p.read(`build/${name}`)), ["2", "2", "1"]);
});

e2e(
  "a traced step comes after the steps whose outputs it reads or lists, from a clean start too",
  STRACE,
  async (p) => {
    p.write({ "in.txt": "1" });
    p.script(`env((e) => {
    const TRACE_INPUTS = true;
    e.Command("^/needs", [], { TRACE_INPUTS, CMD: "cat build/one build/two > build/needs" });
    e.Command("^/tries", [], { TRACE_INPUTS, CMD: "cat build/one > build/tries 2>/dev/null; true" });
    e.Command("^/inside", [], { TRACE_INPUTS, CMD: "cat build/folder/in.txt > build/inside" });
    e.Command("^/folder", "in.txt", { CMD: "mkdir build/folder; cp in.txt build/folder" });
    e.Command("^/all", [], { TRACE_INPUTS, CMD: "cat build/parts/* > build/all" });
    e.Command("^/some", "^/parts/first", { TRACE_INPUTS, CMD: "cat build/parts/l* > build/some" });
    e.Command("^/parts/first", [], { CMD: "touch build/parts/first" });
    e.Command("^/lists", "^/parts/first", { TRACE_INPUTS, CMD: "cat build/parts/* > build/lists" });
    for (const name of ["one", "two", "parts/last"]) e.Command("^/" + name, "in.txt", { CMD: "cp in.txt build/" + name });
  });`);
    const results = () => ["needs", "tries", "lists", "inside", "all", "some"].map((name) => p.read(`build/${name}`));
    assertEquals((await p.ok("-j1")).stderr, "");
    assertEquals(results(), ["11", "1", "1", "1", "1", "1"]);
    assertEquals(await rebuilt(p), []);
    p.write({ "in.txt": "2" });
    assertEquals(await rebuilt(p, "-j1"), "all folder inside lists needs one parts/last some tries two".split(" "));
    assertEquals(results(), ["22", "2", "2", "2", "2", "2"]);
  },
);

e2e("a traced command fails, is too long, and runs out of time as any other does", STRACE, async (p) => {
  p.write({ "in.txt": "1", "a.c": "int a;\n", "orphan": "#!/no/such/shell\n", "plain": "" });
  const script = (TRACE_INPUTS: boolean) =>
    p.script(`env((e) => {
      e.vars.TRACE_INPUTS = ${TRACE_INPUTS};
      const commands = ["echo out; echo err >&2; exit 3", "kill -SEGV $$", ["no-such-program"], ["./orphan"], ["./plain"]];
      commands.forEach((CMD, i) => e.Command("^/" + i, [], { CMD }));
      e.Command("^/slow", [], { CMD: "sleep 600", CMD_TIMEOUT: 0.2 });
      e.Command("^/long", [], { CMD: "cat in.txt > build/long #" + "x".repeat(300_000) });
      e.Object("^/a.o", "a.c", { CCFLAGS: Array.from({ length: 3 }, (_, i) => "-Wl," + "x".repeat(50_000) + i) });
    });`);
  const outcomes = [];
  for (const traced of [false, true]) {
    script(traced);
    const { stdout, stderr } = await p.fails("-k", "-j1");
    outcomes.push([stdout, stderr, p.read("build/long"), p.exists("build/a.o")]);
    p.remove("build");
  }
  assertEquals(outcomes[1], outcomes[0]);
  assertEquals(outcomes[1].slice(2), ["1", true]);
  assertStringIncludes(outcomes[1][1], "stopped after 0.2 s");
});

e2e(
  "a moved project follows the files that now lie beside it, and a name that is not UTF-8 is never trusted",
  STRACE,
  async (p) => {
    p.write({ "in.txt": "1", "../beside.txt": "1", "../elsewhere/beside.txt": "2" });
    await p.exec("sh", "-c", `echo > "$(printf 'odd\\377')"`);
    generators(p, { inside: "cat in.txt", beside: "cat ../beside.txt", odd: `cat "$(printf 'odd\\377')"` });
    await p.ok();
    await p.exec("cp", "-a", ".", "../elsewhere/project");
    assertEquals((await p.ok({ cwd: "../elsewhere/project" })).lines.sort(), [
      "Command build/beside",
      "Command build/odd",
    ]);
    assertEquals(p.read("../elsewhere/project/build/beside"), "2");
  },
);

e2e("a signal ends a traced command with its children", STRACE, async (p) => {
  generators(p, { out: "sleep 600 & echo $! > pid.tmp; mv pid.tmp pid; wait" });
  const build = p.spawn();
  await waitUntil(() => p.exists("pid"));
  build.kill("SIGTERM");
  assertEquals((await build.result).code, 143);
  const status = `/proc/${p.read("pid").trim()}/stat`;
  assert(!p.exists(status) || p.read(status).includes(") Z "));
});

e2e("--watch follows what a traced command read, sought and listed", STRACE, async (p) => {
  p.write({ "data/in.txt": "1", "parts/a": "" });
  generators(p, { out: "cat data/in.txt data/more.txt 2>/dev/null; ls parts" });
  const watcher = p.spawn("-w");
  const shows = (text: string) =>
    waitUntil(async () =>
      await Deno.readTextFile(p.path("build/out")).catch(() => "") === text &&
      watcher.stdout.endsWith("Ctrl-C stops.\n")
    );
  await shows("1a\n");
  for (const [path, text] of [["data/in.txt", "2a\n"], ["data/more.txt", "22a\n"], ["parts/b", "22a\nb\n"]]) {
    p.write({ [path]: "2" });
    await shows(text);
  }
});

e2e("where nothing can be traced, a traced step and an audit say why, and the old target stays", STRACE, async (p) => {
  p.write({ "in.txt": "1" });
  p.script(
    `env((e) => e.Command("^/out", [], { TRACE_INPUTS: true, CMD: ["${findTool("cp")}", "in.txt", "build/out"] }));`,
  );
  await p.ok();
  p.write({
    "in.txt": "2",
    "bin/strace": "#!/bin/sh\necho 'strace: PTRACE_TRACEME: Operation not permitted' >&2\nexit 1\n",
  });
  const obstacles = { none: "strace, which was not found on PATH", bin: "PTRACE_TRACEME: Operation not permitted" };
  for (const [folder, obstacle] of Object.entries(obstacles)) {
    for (const args of [[], ["--audit"]]) {
      assertStringIncludes((await p.fails(...args, { env: { PATH: p.path(folder) } })).stderr, obstacle);
    }
  }
  assertEquals((await p.ok("-n", { env: { PATH: p.path("none") } })).lines, ["Command build/out"]);
  assertEquals(p.read("build/out"), "1");
});

e2e("a CMake project in a traced environment builds once, and its work folder is its own", {
  tools: ["strace", "cmake", "make"],
}, async (p) => {
  p.write({
    "dep/CMakeLists.txt": "cmake_minimum_required(VERSION 3.13)\nproject(dep C)\ninclude(../shared.cmake)\n",
    "shared.cmake": "add_library(dep dep.c)\ninstall(TARGETS dep)\n",
    "dep/dep.c": "int dep;\n",
  });
  p.script(`env((e) => {
    e.vars.TRACE_INPUTS = true;
    e.CMakeProject("^/dep", "dep", { libraries: "dep" });
  });`);
  assertEquals((await rebuilt(p)).length, 2);
  assertEquals((await p.ok("--explain")).stdout, "");
  p.write({ "shared.cmake": `${p.read("shared.cmake")}install(FILES dep.c DESTINATION share)\n` });
  await p.ok();
  assert(p.exists("build/dep/share/dep.c"));
});

e2e("a traced compile and link are built once, also in a build directory that is a link", STRACE, async (p) => {
  p.write({ "a.c": "#include <stdio.h>\nint main(void) { return 0; }\n" });
  Deno.mkdirSync(p.path("../out"));
  Deno.symlinkSync("../out", p.path("build"));
  p.script(`env((e) => e.Program("^/app", "a.c", { TRACE_INPUTS: true }));`);
  assertEquals((await rebuilt(p)).length, 2);
  assertEquals((await p.ok("--explain")).stdout, "");
});
