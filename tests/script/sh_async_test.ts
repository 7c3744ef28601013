import { assert, assertEquals, assertMatch, e2e, gate, isRunning, reached, waitUntil } from "../guarantees/support.ts";
import { assertRefused, printed } from "./support.ts";

const until = (file: string) => `until [ -e ${file} ]; do sleep 0.02; done`;

e2e("shAsync runs commands side by side, and shows each one's output whole", async (p) => {
  p.script(`const results = await Promise.all([
      shAsync("echo a1; touch a; ${until("b")}; echo a2"),
      shAsync("${until("a")}; echo b1; touch b; echo b2"),
      cd("sub", () => shAsync(["sh", "-c", "ls; echo $X; exit 3"], { capture: true, env: { X: "x" }, continue: true })),
    ]);
    console.log(JSON.stringify(results[2]));`);
  p.write({ "sub/file": "" });
  const { stdout, stderr } = await p.ok("-j2");
  assertMatch(stdout, /^(a1\na2\nb1\nb2|b1\nb2\na1\na2)\n\{"success":false,"code":3,"stdout":"file\\nx\\n"\}\n$/);
  assertMatch(stderr, /Rsconscript\.ts:4: Command failed/);
});

e2e("shAsync and the steps of a build stay within one -j", async (p) => {
  p.write({
    job: `#!/bin/sh\nmkdir running/$$; ls running | wc -l >> counts; sleep 0.05; rmdir running/$$; touch "$1"\n`,
  });
  p.script(`mkdirP("running");
    const commands = [1, 2, 3, 4].map((n) => shAsync("./job", "c" + n));
    env((e) => [1, 2, 3, 4].forEach((n) => e.Command("s" + n, [], { CMD: ["./job", "\${_TARGET}"] })));
    await Promise.all([build(), ...commands]);`);
  await p.ok("-j2");
  const counts = p.read("counts").trim().split("\n").map(Number);
  assertEquals([counts.length, counts.filter((count) => count > 2)], [8, []]);
});

e2e("a signal stops every shAsync with its children, and starts none that waits", async (p) => {
  for (const name of ["one", "orphan", "two"]) p.write({ [name]: `#!/bin/sh\n${gate(name)}\n` });
  p.script(
    `defaultTask(() => Promise.allSettled(["(./orphan &); ./one", "./two", "touch third"].map((c) => shAsync(c))));
    defaultTask(() => console.log("went on"));`,
  );
  const run = p.spawn("-j2"), pids = [await reached(p, "one"), await reached(p, "orphan"), await reached(p, "two")];
  run.kill("SIGTERM");
  const { code, stdout } = await run.result;
  assertEquals([code, stdout, pids.filter(isRunning), p.exists("third")], [143, "", [], false]);
});

e2e("a build that ends while shAsync runs leaves the lock free", async (p) => {
  p.script(`task("serve", async () => {
      const server = shAsync(${JSON.stringify(gate("server"))});
      env((e) => e.Command("out", [], { CMD: "touch out" }));
      await Promise.all([server, build()]);
    });
    task("other", () => env((e) => e.Command("other", [], { CMD: "touch other" })));`);
  const server = p.spawn("-j2", "serve");
  await waitUntil(() => p.exists("out"));
  await p.ok("other");
  p.write({ "server.go": "" });
  assertEquals((await server.result).code, 0);
});

e2e("a failure of shAsync ends the run at the script's line, even without await", async (p) => {
  await assertRefused(p, [
    [`await shAsync("exit 3");`, /`exit 3` exited with status 3/],
    [`shAsync("exit 3");`, /status 3/],
    [`defaultTask(() => { shAsync("exit 4"); });`, /status 4/],
    [`await shAsync("no-such-program", "x");`, /program not found/],
    [`configure(() => { shAsync("true"); });`, /configure is synchronous/],
    [`sh("true", { capture: true, stdout: "f" });`, /not both/],
    [`sh("true", { stdout: "." });`, /Cannot write \./],
  ]);
});

for (const call of ["sh", "await shAsync"]) {
  e2e(`${call} sends streams to files, and a dry run only shows that`, async (p) => {
    p.write({ "sub/x": "", "o ut": "old\n" });
    p.script(`const both = "echo 1; echo 2 >&2; echo 3";
      ${call}(both, { stdout: "o ut", stderr: "logs/err", cwd: "sub" });
      for (const _ of [1, 2]) ${call}(["sh", "-c", both], { stdout: "all", stderr: "./all", append: true });`);
    assertEquals(printed(await p.ok("-n"))[1], "sh -c 'echo 1; echo 2 >&2; echo 3' >> all 2>&1");
    assertEquals([p.read("o ut"), p.exists("logs")], ["old\n", false]);
    const { stdout, stderr } = await p.ok();
    assertEquals([stdout + stderr, ...["o ut", "logs/err", "all"].map((file) => p.read(file))], [
      "",
      "1\n3\n",
      "2\n",
      "1\n2\n3\n1\n2\n3\n",
    ]);
  });
}

e2e("file helpers take mode, mtime and nocreate, refuse other options, and serve as callbacks", async (p) => {
  p.script(`mkdirP("a/b/", { mode: 0o700 }); mkdir("c", { mode: 0o777 }); mkdirP("c", { mode: 0o700 });
    touch("new", { mtime: new Date(5000) }); touch(["c", "absent"], { mtime: 7, nocreate: true });
    ["d", "e"].forEach(mkdirP); new Set(["f"]).forEach(touch); ["d"].forEach(rmRf);`);
  assertEquals(printed(await p.ok("-n"))[0], "mkdir -p -m 700 a/b/");
  await p.ok();
  const stat = (path: string) => Deno.statSync(p.path(path));
  assertEquals(["a", "a/b", "c"].map((path) => stat(path).mode! & 0o777), [0o700, 0o700, 0o777]);
  assertEquals(["new", "c"].map((path) => stat(path).mtime!.getTime()), [5000, 7000]);
  assertEquals(["absent", "d", "e", "f"].filter((path) => p.exists(path)), ["e", "f"]);
  await assertRefused(p, [
    [`mkdirP("x", { mod: 0o700 });`, /unknown option 'mod'.*mode/],
    [`mkdir("x", { mode: "rwx" });`, /a number like 0o700/],
    [`touch("x", { mtime: "today" });`, /a Date/],
    [`rmRf("e", { noop: true });`, /rmRf: unknown option 'noop'/],
    [`cp("f", "x", { preserve: true });`, /cp: unknown option 'preserve'/],
    [`rm("f", "new");`, /several paths as a list/],
  ]);
  assert(p.exists("e") && p.exists("f") && !p.exists("x"));
});

e2e("a subsidiary Rsconscript gives way to the TypeScript one beside it", async (p) => {
  p.write({ "sub/Rsconscript": "env do |env|\nend\n", "sub/Rsconscript.ts": `console.log("ported");` });
  p.script(`rscons("sub/Rsconscript");`);
  assert(printed(await p.ok()).includes("ported"));
});
