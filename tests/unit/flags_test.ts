import { assert, assertEquals } from "@std/assert";
import { parseFlags, parsePrintedFlags } from "../../lib/toolchains/gnu/flags.ts";
import { ldcLinkFlags } from "../../lib/toolchains/d/ldc.ts";
import { RsconsError } from "../../lib/system/errors.ts";
import { quoteWord } from "../../lib/system/process/shell_words.ts";
import { awkwardWord, fc, holds, noise, textOf } from "./property.ts";

/** For a value: the words of a flag, the variables that it goes to, and what they get if not those words. */
const KINDS = [
  ...Object.entries({ "-D": "CPPDEFINES", "-I": "CPPPATH", "-L": "LIBPATH", "-l": "LIBS" }).flatMap(([flag, name]) => [
    (value) => [[flag + value], [name], [value]],
    (value) => [[flag, value], [name], [value]],
  ]),
  ...["-arch", "-isysroot", "--sysroot", "-F"].map((flag) => (value) => [[flag, value], ["CCFLAGS", "LDFLAGS"]]),
  ...["-framework", "-Xlinker", "-z", "-u", "-T"].map((flag) => (value) => [[flag, value], ["LDFLAGS"]]),
  ...["-include", "-isystem", "-x", "-MF"].map((flag) => (value) => [[flag, value], ["CCFLAGS"]]),
  (value) => [[`-fsanitize=${value}`], ["CCFLAGS", "LDFLAGS"]],
  (value) => [[`-Wl,${value}`], ["LDFLAGS"]],
  (value) => [[`-Wa,${value}`], ["ASFLAGS"]],
  (value) => [[`-Wp,${value}`], ["CPPFLAGS"]],
  (value) => [[`-std=${value}`], ["CCFLAGS"]],
  (value) => [[`-std=c++${value}`], ["CXXFLAGS"]],
  (value) => [[`-std=gnu1${value}`], ["CFLAGS"]],
  (value) => [[`-mcpu=${value}`], ["CCFLAGS", "ASFLAGS", "LDFLAGS"]],
  (value) => [[`-flto=${value}`], ["CCFLAGS", "LDFLAGS"]],
  (value) => [[`-fuse-ld=${value}`], ["LDFLAGS"]],
  () => [["-Wl,--whole-archive"], ["LIBS"]],
  () => [["-Xlinker", "-Bstatic"], ["LIBS"], ["-Wl,-Bstatic"]],
  (value) => [[`x${value}`], ["LIBS"]],
];

Deno.test("each flag reaches its variables whole and in order, whatever its value holds", () => {
  const flag = fc.tuple(fc.constantFrom(...KINDS), awkwardWord.filter(Boolean)).map(([kind, value]) => kind(value));
  return holds(fc.property(fc.array(flag), textOf(" \t\n", { minLength: 1, maxLength: 3 }), (flags, blank) => {
    const expected = {};
    for (const [words, names, values] of flags) {
      for (const name of names) (expected[name] ??= []).push(...values ?? words);
    }
    assertEquals(parseFlags(flags.flatMap(([words]) => words.map(quoteWord)).join(blank) + blank), expected);
  }));
});

Deno.test("random text gives flags or a clear error", () =>
  holds(fc.property(fc.oneof(noise, textOf([..." '\"\\a", "-I", "-l", "-arch", "__proto__"])), (text) => {
    try {
      assert(Object.values(parseFlags(text)).flat().every((word) => typeof word === "string" && word !== ""));
    } catch (error) {
      if (!(error instanceof RsconsError)) throw error;
    }
  })));

Deno.test("ldc2 hands a C driver's link flags on, with their values, and keeps its own", () => {
  assertEquals(ldcLinkFlags(["-g", "-Wl,-x", "-framework", "F", "-L-lm", "-link-defaultlib-shared", "-lz"]), [
    "-g",
    "-Xcc=-Wl,-x",
    "-Xcc=-framework",
    "-Xcc=F",
    "-L-lm",
    "-link-defaultlib-shared",
    "-Xcc=-lz",
  ]);
});

Deno.test("an option that may be meant for the whole link stays among the libraries only if there are some", () => {
  assertEquals(parseFlags("-Wl,-z,now -Wl,--as-needed"), { LDFLAGS: ["-Wl,-z,now", "-Wl,--as-needed"] });
  assertEquals(parseFlags("-la -Wl,--start-group -lb -la -Wl,--end-group"), {
    LIBS: ["a", "-Wl,--start-group", "b", "a", "-Wl,--end-group"],
  });
});

Deno.test("a flag of no known kind goes to the side that it was printed for", () => {
  assertEquals(parseFlags("-O2 -g -g -fodd", { compile: ["-O2", "-g"], link: ["-g", "-fodd"] }), {
    CCFLAGS: ["-O2", "-g", "-g"],
    LDFLAGS: ["-g", "-g", "-fodd"],
  });
});

Deno.test("ldc2 hands on what mergeFlags gives a link, and keeps its own machine options", () => {
  const own = ["-m32", "-mcpu=native", "-flto=thin", "-mtriple=arm-none-eabi"];
  const handed = ["-mavx2", "-march=native", "-flto", "--coverage", "--sysroot=/r", "-Tx.ld"];
  assertEquals(ldcLinkFlags([...own, ...handed]), [...own, ...handed.map((flag) => `-Xcc=${flag}`)]);
});

Deno.test("what a command prints for --libs reaches the link", () => {
  const run = (line: string) => `${line.includes("--cflags") ? "-O2" : ""} ${line.includes("--libs") ? "-Qn -lx" : ""}`;
  assertEquals(parsePrintedFlags("pkg-config --libs x", run), { LDFLAGS: ["-Qn"], LIBS: ["x"] });
  assertEquals(parsePrintedFlags("pkg-config --cflags --libs x", run), {
    CCFLAGS: ["-O2"],
    LDFLAGS: ["-Qn"],
    LIBS: ["x"],
  });
});

Deno.test("a linker's option keeps a value that is a word of its own", () => {
  for (const pair of ["-Wl,--exclude-libs -Wl,libz.a", "-Wl,--version-script v.map", "-Wl,-O1,-rpath /opt/x"]) {
    assertEquals(parseFlags(`${pair} -lm`), { LDFLAGS: pair.split(" "), LIBS: ["m"] });
  }
  assertEquals(parseFlags("--std=c++17 --std=c11"), { CXXFLAGS: ["--std=c++17"], CFLAGS: ["--std=c11"] });
});
