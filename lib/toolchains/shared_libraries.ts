// How shared libraries are named and found at run time, and the linker's options for that.

export interface SharedLibraryRules {
  /** What stands, in a run path, for the folder of the file that holds it. */
  readonly origin: string;
  /** `libz.so` and "1" give `libz.so.1`. */
  versioned(name: string, version: string): string;
  /** The linker's options that record the name under which the library is loaded. */
  sonameOptions(soname: string): string[];
  /** The linker's options that let it find the libraries which other libraries need. */
  indirectOptions(folder: string): string[];
  /** The linker's options around archives that need each other; none if it looks back by itself. */
  readonly group: readonly [string, string] | undefined;
  /** Whether the loader looks in this folder with no cache and no setting. */
  isSearched(folder: string): boolean;
}

export const ELF: SharedLibraryRules = {
  origin: "$ORIGIN",
  versioned: (name, version) => `${name}.${version}`,
  sonameOptions: (soname) => ["-soname", soname],
  indirectOptions: (folder) => ["-rpath-link", folder],
  group: ["--start-group", "--end-group"],
  isSearched: (folder) => /^(\/usr)?\/lib(64|\/\w+-linux-\w+)?$/.test(folder),
};

export const MACH_O: SharedLibraryRules = {
  origin: "@loader_path",
  versioned: (name, version) => name.replace(/(\.[^.]*)?$/, `.${version}$1`),
  sonameOptions: (soname) => ["-install_name", `@rpath/${soname}`],
  indirectOptions: () => [],
  group: undefined,
  // A name that begins with @rpath is found only through a run path.
  isSearched: () => false,
};

/** The soname that a link's own words give. */
export function sonameIn(words: readonly string[]): string | undefined {
  const options = words.map((word) => word.replace(/^-Xcc=|^-L=?(?=-)/, "")).filter((word) => word !== "-Xlinker")
    .flatMap((word) => word.startsWith("-Wl,") ? word.slice(4).split(",") : word);
  let soname: string | undefined;
  for (let i = 0; i < options.length; i++) {
    const match = /^(?:--?soname|-h|-install_name)(?:=(.+))?$/s.exec(options[i]);
    if (match) soname = match[1] ?? options[++i];
  }
  return soname;
}

/** How a program that links is handed the linker's options. */
export type LinkDriver = "compiler" | "ldc" | "linker";

export function isBareLinker(program: string): boolean {
  return /(^|[-/\\])(ld(64)?(\.\w+)?|lld|mold)(-\d+)?$/.test(program);
}

/** One option of the linker, with its value, as words for the driver. */
export function forDriver(driver: LinkDriver, option: readonly string[]): string[] {
  if (driver === "linker" || option.length === 0) return [...option];
  const words = option.some((word) => word.includes(","))
    ? option.flatMap((word) => ["-Xlinker", word])
    : [`-Wl,${option.join(",")}`];
  return driver === "ldc" ? words.map((word) => `-Xcc=${word}`) : words;
}
