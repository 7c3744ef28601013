import { RsconsError } from "../../lib/system/errors.ts";
import { join } from "../../lib/system/std/path.ts";
import { copyFolder, writeFile } from "../shared/files.ts";
import { luaSources } from "../shared/lua.ts";
import { exists, ROOT } from "../shared/paths.ts";
import { writeBuildFiles } from "./build_files.ts";

const GOOGLETEST = "/usr/src/googletest/googletest";

function filesIn(dir: string, folder: string, wanted: RegExp): string[] {
  const names = [...Deno.readDirSync(join(dir, folder))].map(({ name }) => name);
  return names.filter((name) => wanted.test(name)).sort().map((name) => `${folder}/${name}`);
}

/** `examples/lua`, whose program is `lua`. */
export async function writeLuaTree(dir: string): Promise<void> {
  copyFolder(await luaSources(), join(dir, "src"));
  Deno.copyFileSync(join(ROOT, "examples/lua/Rsconscript.ts"), join(dir, "Rsconscript.ts"));
  writeBuildFiles(dir, {
    compiler: "gcc",
    archiver: "ar",
    includes: [],
    flags: ["-DLUA_COMPAT_ALL", "-DLUA_USE_POSIX", "-O2", "-Wall"],
    depfileFlag: "-MD",
    program: "lua",
    sources: ["src/lua.c"],
    libraries: { liblua: filesIn(dir, "src", /^(?!luac?\.c$).*\.c$/) },
    systemLibraries: ["m"],
  });
}

/** GoogleTest's library, and the eight samples that have no `main` as one program, `tests`. */
export function writeGoogleTestTree(dir: string): void {
  if (!exists(GOOGLETEST)) throw new RsconsError(`${GOOGLETEST} is missing. Install Debian's googletest.`);
  for (const folder of ["include", "samples", "src"]) copyFolder(join(GOOGLETEST, folder), join(dir, folder));
  const sources = filesIn(dir, "samples", /^sample[1-8](_unittest)?\.cc$/);
  const library = filesIn(dir, "src", /^(?!gtest-all).*\.cc$/);
  writeFile(
    join(dir, "Rsconscript.ts"),
    `import { env, glob } from "rscons";

env((e) => {
  e.vars.CPPPATH.push("include", ".");
  e.vars.LIBS.push("pthread");
  const library = e.Library("^/libgtest.a", glob("src/*.cc").filter((file) => file !== "src/gtest-all.cc"));
  e.Program("^/tests", [glob("samples/sample[1-8]{,_unittest}.cc"), library]);
});
`,
  );
  writeBuildFiles(dir, {
    compiler: "g++",
    archiver: "ar",
    includes: ["include", "."],
    flags: [],
    depfileFlag: "-MD",
    program: "tests",
    sources,
    libraries: { libgtest: library },
    systemLibraries: ["pthread"],
  });
}
