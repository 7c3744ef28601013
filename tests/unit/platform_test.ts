import { platformFor } from "../../lib/system/platform.ts";
import { targetSystemFor } from "../../lib/toolchains/targets.ts";
import { assertEquals } from "../support/mod.ts";

const [linux, darwin, freebsd, windows] = ["linux", "darwin", "freebsd", "windows"].map((os) => ({
  ...platformFor(os),
  ...targetSystemFor(os),
}));

Deno.test("each platform names programs and shared libraries in its own way", () => {
  const names = [linux, darwin, freebsd, windows].map((os) =>
    `a${os.programSuffix} ${os.sharedPrefix}b${os.sharedSuffix}`
  );
  assertEquals(names, ["a libb.so", "a libb.dylib", "a libb.so", "a.exe b.dll"]);
  assertEquals([linux.positionIndependent, windows.positionIndependent], [["-fPIC"], []]);
  assertEquals([linux, darwin, freebsd].map((os) => os.cxxRuntime), ["stdc++", "c++", "c++"]);
});

Deno.test("a linker's shared library comes before its static one", () => {
  assertEquals(linux.libraryNames("z"), ["libz.so", "libz.a"]);
  assertEquals([darwin.libraryNames("z")[0], darwin.libraryNames("z").at(-1)], ["libz.dylib", "libz.a"]);
  assertEquals(windows.libraryNames("z")[0], "libz.dll.a");
});

Deno.test("the shell and its quoting go together", () => {
  assertEquals(freebsd.shell(`echo ${freebsd.quote("a b")}`), ["/bin/sh", "-c", "echo 'a b'"]);
  assertEquals(windows.shell(`echo ${windows.quote("a b")}`), ["cmd.exe", "/d", "/s", "/c", '"echo "a b""']);
});

Deno.test("only Windows tries PATHEXT, and splits PATH at semicolons", () => {
  assertEquals([linux.pathSeparator, darwin.pathSeparator, windows.pathSeparator], [":", ":", ";"]);
  assertEquals(linux.programNames("gcc", ".EXE"), ["gcc"]);
  assertEquals(windows.programNames("gcc-12.2", ".EXE;.CMD;"), ["gcc-12.2.exe", "gcc-12.2.cmd"]);
  assertEquals(windows.programNames("GCC.Exe"), ["GCC.Exe"]);
});

Deno.test("backslashes and drive letters mean something only on Windows", () => {
  assertEquals([windows.slashed("c:\\src\\a.c"), linux.slashed("c:\\src\\a.c")], ["C:/src/a.c", "c:\\src\\a.c"]);
  const paths = ["C:/a", "/a", "//host/share", "a/b"];
  assertEquals(paths.map(windows.rootOf), ["C:/", "/", "//", ""]);
  assertEquals(paths.map(linux.rootOf), ["", "/", "/", ""]);
});

Deno.test("Windows stops a job with taskkill, and the others with signals", () => {
  assertEquals(windows.stopCommand(7), ["taskkill", "/T", "/F", "/PID", "7"]);
  assertEquals(Object.keys(windows.stopSignals), ["SIGINT", "SIGBREAK"]);
  for (const os of [linux, darwin, freebsd]) assertEquals([os.stopCommand(7), os.stopSignals.SIGTERM], [undefined, 15]);
});
