import { jobserverAddress } from "../../lib/system/process/jobserver.ts";
import { distributes, isLauncher, isMasquerade, launcherWords, remoteJobs } from "../../lib/toolchains/launchers.ts";
import { assertEquals, e2e, findTool } from "../support/mod.ts";
import { GCC } from "./fixtures.ts";

Deno.test("the jobserver's address is the last one among MAKEFLAGS's options", () => {
  const addresses = {
    "": undefined,
    "ks -j4": undefined,
    " -j3 --jobserver-auth=3,4": "3,4",
    " --jobserver-fds=5,6 -j": "5,6",
    "-j2 --jobserver-auth=3,4 --jobserver-auth=-2,-2": "-2,-2",
    "w -j2 --jobserver-auth=fifo:/my\\ tmp/GMfifo1 --no-print-directory": "fifo:/my tmp/GMfifo1",
    " -j3 --jobserver-auth=3,4 -- X=a\\ --jobserver-auth=8,9": "3,4",
    " -- --jobserver-auth=8,9": undefined,
  };
  for (const [makeflags, address] of Object.entries(addresses)) {
    assertEquals(jobserverAddress(makeflags), address, makeflags);
  }
});

Deno.test("a launcher's text is split as a shell would, and its list is not", () => {
  assertEquals(launcherWords("env 'A=b c' d"), ["env", "A=b c", "d"]);
  assertEquals(launcherWords(["env", "A=b c"]), ["env", "A=b c"]);
  for (const none of ["", "  ", [], [""]]) assertEquals(launcherWords(none), []);
});

Deno.test("a launcher is known by its whole base name", () => {
  const names = ["ccache", "/opt/bin/sccache", "./distcc", "icecc", "gcc", "/usr/lib/ccache/gcc", "distccd"];
  assertEquals(names.filter(isLauncher), names.slice(0, 4));
});

e2e("only a link to a launcher under another name is a masquerade", { tools: ["ccache"] }, (p) => {
  const links = { "gcc": findTool("ccache")!, "cc": "gcc", "ccache": "gcc", "real": GCC, "dangling": "nowhere" };
  for (const [name, target] of Object.entries(links)) Deno.symlinkSync(target, p.path(name));
  assertEquals(Object.keys(links).filter((name) => isMasquerade(p.path(name))), ["gcc", "cc"]);
});

e2e("distcc is asked for its jobs, also behind ccache", { tools: ["distcc", "ccache"] }, (p) => {
  const env = (hosts: string, prefix = "") => [
    "env",
    `DISTCC_DIR=${p.dir}`,
    `CCACHE_DIR=${p.dir}`,
    `DISTCC_HOSTS=${hosts}`,
    `CCACHE_PREFIX=${prefix}`,
  ];
  assertEquals(remoteJobs([...env("localhost/3 127.0.0.1/4"), "distcc"]), 7);
  assertEquals(remoteJobs([...env("localhost/3 127.0.0.1/4", "distcc"), "ccache"]), 7);
  assertEquals(remoteJobs([...env("localhost/3"), "ccache"]), undefined);
  assertEquals(remoteJobs([...env("localhost/many"), "distcc"]), undefined);
  assertEquals(remoteJobs([]), undefined);
  assertEquals([["icecc"], [...env("", "icecc"), "ccache"], [...env(""), "ccache"], []].map(distributes), [
    true,
    true,
    false,
    false,
  ]);
});
