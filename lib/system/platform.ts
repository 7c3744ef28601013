import { quoteWindowsWord, quoteWord } from "./shell_words.ts";

/** Everything that differs between operating systems. */
export interface Platform {
  readonly windows: boolean;
  /** Whether `/proc` describes processes and `statx` gives change times in nanoseconds. */
  readonly linux: boolean;
  readonly programSuffix: string;
  readonly sharedPrefix: string;
  readonly sharedSuffix: string;
  readonly positionIndependent: readonly string[];
  readonly cxxRuntime: string;
  readonly pathSeparator: string;
  /** The longest command, in bytes, that is started without a response file. */
  readonly commandLimit: number;
  /** The signals that stop a build, with their numbers. */
  readonly stopSignals: Readonly<Partial<Record<Deno.Signal, number>>>;
  shell(command: string): string[];
  quote(word: string): string;
  /** The file names that the system tries for a program, given `PATHEXT`. */
  programNames(name: string, pathExt?: string): string[];
  /** The file names that `-lNAME` stands for, shared ones first. */
  libraryNames(name: string): string[];
  /** Where a native linker looks after the `-L` folders. */
  libraryFolders(arch: string): string[];
  /** Writes a path with `/`, and a drive letter in upper case. */
  slashed(path: string): string;
  /** The leading `/`, `C:/` or `//` of a slashed path; empty if it is relative. */
  rootOf(path: string): string;
  /** The command that ends a process with its children, where signals cannot. */
  stopCommand(pid: number): string[] | undefined;
}

const posix: Platform = {
  windows: false,
  linux: false,
  programSuffix: "",
  sharedPrefix: "lib",
  sharedSuffix: ".so",
  positionIndependent: ["-fPIC"],
  cxxRuntime: "stdc++",
  pathSeparator: ":",
  commandLimit: 120_000,
  stopSignals: { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 },
  shell: (command) => ["/bin/sh", "-c", command],
  quote: quoteWord,
  programNames: (name) => [name],
  libraryNames: (name) => [`lib${name}.so`, `lib${name}.a`],
  libraryFolders: () => ["/usr/local/lib", "/usr/lib", "/lib"],
  slashed: (path) => path,
  rootOf: (path) => path[0] === "/" ? "/" : "",
  stopCommand: () => undefined,
};

const differences: Record<string, Partial<Platform>> = {
  linux: {
    linux: true,
    libraryFolders: (arch) => [
      `/usr/lib/${arch}-linux-gnu`,
      "/usr/lib64",
      "/usr/lib",
      `/usr/local/lib/${arch}-linux-gnu`,
      "/usr/local/lib64",
      "/usr/local/lib",
    ],
  },
  freebsd: { cxxRuntime: "c++" },
  darwin: {
    sharedSuffix: ".dylib",
    cxxRuntime: "c++",
    libraryNames: (name) => [`lib${name}.dylib`, `lib${name}.tbd`, `lib${name}.a`],
  },
  windows: {
    windows: true,
    programSuffix: ".exe",
    sharedPrefix: "",
    sharedSuffix: ".dll",
    positionIndependent: [],
    pathSeparator: ";",
    commandLimit: 30_000,
    stopSignals: { SIGINT: 2, SIGBREAK: 21 },
    shell: (command) => ["cmd.exe", "/d", "/s", "/c", `"${command}"`],
    quote: quoteWindowsWord,
    programNames(name, pathExt = ".COM;.EXE;.BAT;.CMD") {
      const suffixes = pathExt.toLowerCase().split(";").filter(Boolean);
      return suffixes.some((suffix) => name.toLowerCase().endsWith(suffix)) ? [name] : suffixes.map((s) => name + s);
    },
    libraryNames: (name) => [`lib${name}.dll.a`, `${name}.dll`, `lib${name}.dll`, `${name}.lib`, `lib${name}.a`],
    libraryFolders: () => [],
    slashed: (path) => path.replaceAll("\\", "/").replace(/^[a-z]:/, (drive) => drive.toUpperCase()),
    rootOf: (path) => /^([A-Z]:\/|\/\/?)?/.exec(path)![0],
    stopCommand: (pid) => ["taskkill", "/T", "/F", "/PID", String(pid)],
  },
};

export function platformFor(os: string): Platform {
  return { ...posix, ...differences[os] };
}

export const platform: Platform = platformFor(Deno.build.os);
