// deno-lint-ignore-file no-explicit-any
import { RsconsError } from "../../lib/system/errors.ts";
import * as ops from "../../lib/script/helpers/file_ops/mod.ts";
import { assert, assertEquals, assertThrows, e2e, type Project } from "../support/mod.ts";
import { fc, sample, textOf } from "./property.ts";

const modeOf = (path: string) => Deno.statSync(path).mode! & 0o7777;
const refuses = (action: () => void, message: string) => assertThrows(action, RsconsError, message);

/** Writes files, and gives a function that makes a path absolute and keeps its spelling. */
function given(p: Project, files: Record<string, string>) {
  p.write(files);
  return (path: string) => `${p.dir}/${path}`;
}

const TREE = `mkdir -p dir/sub/empty into; echo a > a; echo b > b; chmod 751 a; echo c > dir/sub/c; echo h > dir/.h
  ln -s sub/c dir/link; ln -s dir dirlink; ln -s nowhere dangling`;
const DESCRIBE = `find . -printf '%p %y %m %n %l\\n' | sort; find . -type f | sort | xargs cat`;

/** A shell command, whose words after the options are also the helper's paths, and whether it succeeds. */
const LIKE_THE_SHELL: Record<string, [string, ...string[]]> = {
  cp: ["cp", "a new", "a b", "a b into", "dir/link new", "!a a", "!dir new", "!a b new", "!a new/", "!missing new"],
  cpR: ["cp -R", "dir new", "dir into", "dir/. into", "dir/ into/", "a dir dangling into", "!dir a"],
  cpLr: ["cp -lRP", "dir new", "a into", "!a b"],
  installFile: ["install", "b new", "a b into", "!dir new", "!a a"],
  ln: ["ln", "a new", "a b into", "!a b"],
  mv: ["mv", "a new", "a b", "dir new/", "a dir dangling into", "!dir dir/sub", "!missing new", "!dir/link dir/sub/c"],
  mkdir: ["mkdir", "x y", "!dir", "!x/y"],
  mkdirP: ["mkdir -p", "x/y dir", "!a"],
  rm: ["rm", "a dangling dirlink", "!missing", "!into"],
  rmF: ["rm -f", "a missing b/x", "!into"],
  rmR: ["rm -r", "dir a", "dirlink", "!missing", "!dir/.", "!dir/sub/.."],
  rmRf: ["rm -rf", "dir/ missing"],
  rmdir: ["rmdir", "into dir/sub/empty", "!dir", "!a", "!dirlink"],
  touch: ["touch", "a new dir", "!x/y"],
};
for (const [helper, [command, ...cases]] of Object.entries(LIKE_THE_SHELL)) {
  e2e(`${helper} leaves the same files as ${command}`, async (p) => {
    for (const [i, text] of cases.entries()) {
      const words = text.replace("!", "");
      const expected = await p.exec(
        "sh",
        "-c",
        `mkdir shell${i} ours${i}; (cd ours${i}; ${TREE}); cd shell${i}; ${TREE}
        ${command} ${words}; ${DESCRIBE}`,
      );
      const paths = words.split(" ").map((word) => `${p.dir}/ours${i}/${word}`);
      const call = (ops as any)[helper];
      const run = () => call.length > 1 ? call(paths.slice(0, -1), paths.at(-1)) : call(paths);
      if (text[0] === "!") refuses(run, `${helper}: `);
      else run();
      assertEquals(await p.exec("sh", "-c", DESCRIBE, { cwd: `ours${i}` }), expected, text);
    }
  });
}

e2e("lnS keeps its target's text, and only lnSf replaces what is there", (p) => {
  const at = given(p, { a: "A", b: "B", "dir/x": "" });
  ops.lnS("a", at("link"));
  refuses(() => ops.lnS("b", at("link")), "File exists");
  ops.lnSf("b", at("link"));
  ops.lnS(["../a", "../b"], at("dir"));
  assertEquals([Deno.readLinkSync(at("link")), p.read("dir/a"), p.read("dir/b")], ["b", "A", "B"]);
});

e2e("no helper destroys a file by putting it in its own place, or two in one place", (p) => {
  const at = given(p, { a: "A", "x/same": "x", "y/same": "y", "into/keep": "" });
  ops.lnS("a", at("link"));
  refuses(() => ops.cp(at("a"), at("link")), "the same file");
  refuses(() => ops.cpR(at("link"), at("a")), "the same file");
  refuses(() => ops.lnSf("a", at("a")), "the same file");
  refuses(() => ops.cpR(at("x"), at("x/inner")), "inside itself");
  refuses(() => ops.mv([at("x/same"), at("y/same")], at("into")), "would both become");
  assertEquals([p.read("a"), p.read("into/same"), p.read("y/same")], ["A", "x", "y"]);
});

e2e("removing a link to a folder keeps the folder, even with a trailing slash", (p) => {
  const at = given(p, { "dir/a": "" });
  ops.lnS("dir", at("link"));
  ops.rmRf(at("link/"));
  assertEquals(p.list(), ["dir/a"]);
});

const otherDisk = (() => {
  try {
    return Deno.statSync("/dev/shm").dev !== Deno.statSync(Deno.env.get("TMPDIR") ?? "/tmp").dev;
  } catch {
    return false;
  }
})();

e2e("mv crosses file systems with modes, times and links", { missing: otherDisk ? [] : ["/dev/shm"] }, (p) => {
  const at = given(p, { "dir/tool": "#!/bin/sh\n", file: "F" });
  ops.lnS("tool", at("dir/link"));
  Deno.utimeSync(at("dir/tool"), 1000, 1000);
  const other = Deno.makeTempDirSync({ dir: "/dev/shm" });
  try {
    ops.mv([at("dir"), at("file")], other);
    assertEquals(p.list(), []);
    assertEquals(p.list(other), ["dir/link", "dir/tool", "file"]);
    assertEquals([modeOf(`${other}/dir/link`), Deno.statSync(`${other}/dir/tool`).mtime!.getTime()], [0o755, 1e6]);
  } finally {
    Deno.removeSync(other, { recursive: true });
  }
});

e2e("installFile sets the mode, and replaces a running program", async (p) => {
  const at = given(p, { next: "#!/bin/sh\necho next\n" });
  ops.installFile("/bin/sleep", at("sleep"));
  const running = p.start("./sleep", "600");
  ops.installFile(at("next"), at("sleep"), { mode: 0o700 });
  assertEquals([await p.exec("./sleep"), modeOf(at("sleep")), running.ended], ["next\n", 0o700, false]);
});

e2e("touch renews the time and keeps the content", (p) => {
  const at = given(p, { a: "A" });
  Deno.utimeSync(at("a"), 1000, 1000);
  ops.touch(at("a"));
  assert(Deno.statSync(at("a")).mtime!.getTime() > 1e6);
  assertEquals(p.read("a"), "A");
});

e2e("random modes change a file as chmod does", async (p) => {
  const action = fc.tuple(
    fc.constantFrom(..."+-="),
    fc.oneof(textOf("rwxXst", { maxLength: 3 }), fc.constantFrom(..."ugo")),
  );
  const clause = fc.tuple(textOf("ugoa", { maxLength: 2 }), fc.array(action, { minLength: 1, maxLength: 2 }));
  const symbolic = fc.array(clause.map((parts) => parts.flat(2).join("")), { minLength: 1, maxLength: 2 });
  const mode = fc.oneof(
    symbolic.map((clauses) => clauses.join(",")),
    textOf("01234567", { minLength: 3, maxLength: 4 }),
  );
  const cases = await sample(fc.tuple(fc.nat(0o7777), mode), 200);
  for (const [i, [start, mode]] of cases.entries()) {
    p.write({ [`ours${i}`]: "", [`shell${i}`]: "" });
    ops.chmod(start, [p.path(`ours${i}`), p.path(`shell${i}`)]);
    ops.chmod(mode, p.path(`ours${i}`));
  }
  await p.exec("sh", "-c", `${cases.map(([, mode], i) => `chmod -- ${mode} shell${i}\n`).join("")} true`);
  for (const [i, [, mode]] of cases.entries()) {
    assertEquals(modeOf(p.path(`ours${i}`)), modeOf(p.path(`shell${i}`)), mode);
  }
});

e2e("chmodR reaches all inside a folder, and nothing through a link", (p) => {
  const at = given(p, { "dir/sub/a": "", outside: "" });
  ops.chmod(0o644, at("outside"));
  ops.lnS("../outside", at("dir/link"));
  ops.chmodR("u=rwX,go=", at("dir"));
  assertEquals(["dir/sub", "dir/sub/a", "outside"].map(at).map(modeOf), [0o700, 0o600, 0o644]);
});

e2e("chown takes names, numbers and null", async (p) => {
  const at = given(p, { "dir/a": "" });
  const group = Deno.uid() === 0 ? 12345 : Number((await p.exec("id", "-G")).trim().split(" ").at(-1));
  ops.chown((await p.exec("id", "-un")).trim(), null, at("dir"));
  ops.chownR(null, group, at("dir"));
  const { uid, gid } = Deno.statSync(at("dir/a"));
  assertEquals([uid, gid], [Deno.uid(), group]);
  refuses(() => ops.chown("no-such-user", null, at("dir")), "no-such-user");
});

e2e("a wrong argument is refused before anything changes", (p) => {
  const at = given(p, { a: "" });
  const loose = ops as any;
  refuses(() => loose.rm([at("a"), undefined]), "rm: expected a path or a list of paths, but got [");
  refuses(() => loose.mkdir(""), `expected a path or a list of paths, but got ""`);
  refuses(() => loose.cp(at("a")), "cp: expected one path as the destination, but got undefined");
  refuses(() => loose.chmod("rwx", at("a")), "chmod: expected a mode");
  refuses(() => loose.chown(-1, null, at("a")), "chown: expected a name, a number or null");
  refuses(() => loose.installFile(at("a"), at("b"), 0o644), "installFile: expected options");
  assertEquals(p.list(), ["a"]);
});
