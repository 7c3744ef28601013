/** What differs between the operating systems that a build is for. */
export interface TargetSystem {
  readonly programSuffix: string;
  readonly sharedPrefix: string;
  readonly sharedSuffix: string;
  readonly positionIndependent: readonly string[];
  readonly cxxRuntime: string;
  /** The file names that `-lNAME` stands for, shared ones first. */
  libraryNames(name: string): string[];
  /** Where a native linker looks after the `-L` folders. */
  libraryFolders(arch: string): string[];
}

const UNIX: TargetSystem = {
  programSuffix: "",
  sharedPrefix: "lib",
  sharedSuffix: ".so",
  positionIndependent: ["-fPIC"],
  cxxRuntime: "stdc++",
  libraryNames: (name) => [`lib${name}.so`, `lib${name}.a`],
  libraryFolders: () => ["/usr/local/lib", "/usr/lib", "/lib"],
};

const DIFFERENCES: Record<string, Partial<TargetSystem>> = {
  linux: {
    libraryFolders: (arch) =>
      ["/usr", "/usr/local"].flatMap((top) => [`${top}/lib/${arch}-linux-gnu`, `${top}/lib64`, `${top}/lib`]),
  },
  freebsd: { cxxRuntime: "c++" },
  darwin: {
    sharedSuffix: ".dylib",
    cxxRuntime: "c++",
    libraryNames: (name) => [`lib${name}.dylib`, `lib${name}.tbd`, `lib${name}.a`],
  },
  windows: {
    programSuffix: ".exe",
    sharedPrefix: "",
    sharedSuffix: ".dll",
    positionIndependent: [],
    libraryNames: (name) => [`lib${name}.dll.a`, `${name}.dll`, `lib${name}.dll`, `${name}.lib`, `lib${name}.a`],
    libraryFolders: () => [],
  },
};

export function targetSystemFor(os: string): TargetSystem {
  return { ...UNIX, ...DIFFERENCES[os] };
}

/** The system that rscons runs on, as a target. */
export const nativeTarget: TargetSystem = targetSystemFor(Deno.build.os);
