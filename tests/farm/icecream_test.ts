import { assertEquals, e2e, findTool } from "../support/mod.ts";
import { assertHeaderIsTracked, SMALL_BUILD, writeSmallProgram } from "./fixtures.ts";

/**
 * Icecream broadcasts, so it gets a network of its own with nothing but loopback, and all that it starts ends with the
 * namespace. The daemon wants a user other than root who may still call chroot.
 */
const NAMESPACE = "--user --map-user=1000 --map-group=1000 --keep-caps --net --pid --fork --kill-child".split(" ");
const hasNamespaces = findTool("unshare") !== undefined &&
  new Deno.Command("unshare", { args: [...NAMESPACE, "true"] }).outputSync().success;

/** Runs a command beside a scheduler, a worker, and a local daemon that compiles nothing itself. */
const WITH_FARM = `#!/bin/sh
set -e
PATH=$PATH:/usr/sbin:/sbin
farm=$(dirname "$0")
ip link set lo up
icecc-scheduler -p 8765 -l "$farm/scheduler.log" -vvv &
until grep -qs "scheduler ready" "$farm/scheduler.log"; do kill -0 $!; sleep 0.1; done
daemon() {
  name=$1; shift
  ICECC_TEST_SOCKET=$farm/$name.socket iceccd -s 127.0.0.1:8765 \\
    --nice 0 -N $name -b "$farm/$name" -l "$farm/$name.log" -vv "$@" &
}
daemon worker -p 10246 -m 2
daemon local --no-remote -m 0
until [ "$(grep -c " login " "$farm/scheduler.log")" = 2 ]; do kill -0 $!; sleep 0.1; done
# Without ICECC_TEST_REMOTEBUILD a worker at 127.0.0.1 counts as this machine.
export ICECC_TEST_SOCKET="$farm/local.socket" ICECC_TEST_REMOTEBUILD=1
ICECC_ENV_COMPRESSION=none "$@"
`;

e2e("an Icecream scheduler sends every compile to its worker", {
  tools: ["icecc", "/usr/sbin/iceccd", "/usr/sbin/icecc-scheduler"],
  missing: hasNamespaces ? [] : ["leave to make user and network namespaces"],
  // The scheduler holds its jobs back for as long as the machine has no idle time.
  limitSeconds: 1800,
}, async (p) => {
  writeSmallProgram(p);
  p.write({ "../farm/run": WITH_FARM });
  const rscons = p.command;
  p.command = ["unshare", ...NAMESPACE, p.path("../farm/run"), ...rscons];
  assertEquals((await p.ok("--launcher=icecc", "-j8")).lines.sort(), SMALL_BUILD);
  assertEquals(p.read("../farm/scheduler.log").match(/END \d+ status=0 .*server=worker/g)?.length, 2);
  assertEquals(await p.exec("build/app"), "1");
  p.command = rscons;
  await assertHeaderIsTracked(p);
});

e2e("icecc compiles locally when it is told to use no daemon", { tools: ["icecc"] }, async (p) => {
  writeSmallProgram(p);
  p.env.ICECC = "disable";
  assertEquals((await p.ok("--launcher=icecc")).lines.sort(), SMALL_BUILD);
  await assertHeaderIsTracked(p, "--launcher=icecc");
});
