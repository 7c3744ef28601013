// What only a busy machine makes strace write, and so no real run can be trusted to show.
import { readTrace } from "../../lib/system/process/tracing/replay.ts";
import { temporaryFolder, writeFile } from "../../scripts/shared/files.ts";
import { assertEquals } from "@std/assert";

function replay(...lines: string[]) {
  using folder = temporaryFolder();
  writeFile(`${folder.path}/log`, [`1  execve("/none/tool", 0x1, 0x2) = 0`, ...lines, ""].join("\n"));
  const { accesses, complete } = readTrace(`${folder.path}/log`, "/project", "/project");
  return { read: [...accesses.read].slice(1), sought: [...accesses.sought], complete };
}

Deno.test("a child that runs before its parent's fork returns starts in the parent's folder", () => {
  const trace = replay(
    `1  chdir("one") = 0`,
    `1  vfork( <unfinished ...>`,
    `2  access("early", F_OK <unfinished ...>`,
    `2  <... access resumed>)   = -1 ENOENT (No such file or directory)`,
    `2  chdir("../two") = 0`,
    `2  execve("./child", 0x1, 0x2) = 0`,
    `1  <... vfork resumed>)    = 2`,
    `2  +++ exited with 0 +++`,
    `1  open("late", O_RDONLY) = 3</project/one/late>`,
  );
  assertEquals([trace.read.at(-1), trace.sought, trace.complete], ["one/late", ["one/early"], false]);
  assertEquals(trace.read[0], "two/child");
});

Deno.test("a thread that starts a program takes its process's place", () => {
  const trace = replay(
    `1  clone3({flags=CLONE_VM|CLONE_FS|CLONE_THREAD, exit_signal=0} => {parent_tid=[2]}, 88) = 2`,
    `2  chdir("sub") = 0`,
    `2  execve("./next", 0x1, 0x2 <pid changed to 1 ...>`,
    `1  +++ superseded by execve in pid 2 +++`,
    `1  <... execve resumed>) = 0`,
    `1  open("in", O_RDONLY) = 3</project/sub/in>`,
    `1  +++ exited with 0 +++`,
  );
  assertEquals(trace, { read: ["sub/next", "sub/in"], sought: [], complete: true });
});

Deno.test("a name may look like strace's own syntax", () => {
  const trace = replay(
    String
      .raw`1  openat(4</project/a\"b\76, c>, "x\", O_WRONLY) = 3", O_RDONLY) = 3</project/a\"b\76, c/x\", O_WRONLY) = 3>`,
    String.raw`1  access("\303\2511 <unfinished ...>", F_OK) = -1 ENOENT (No such file or directory)`,
  );
  assertEquals([trace.read, trace.sought], [[`a"b>, c/x", O_WRONLY) = 3`], ["é1 <unfinished ...>"]]);
});
