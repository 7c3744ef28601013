/** What the checks need to know of a language. */
export interface CheckedLanguage {
  name: string;
  /** The variable that names its compiler. */
  compiler: string;
  candidates: readonly string[];
  suffix: string;
  /** The variable that holds its compile command. */
  command: string;
  /** The variable that lists where headers or modules are sought. */
  searchPath: string;
  /** A program that does nothing. */
  program: string;
  /** The line that brings in a header or a module. */
  include(name: string): string;
}

export const C: CheckedLanguage = {
  name: "C",
  compiler: "CC",
  candidates: ["gcc", "clang"],
  suffix: ".c",
  command: "CCCMD",
  searchPath: "CPPPATH",
  program: "int main(void) { return 0; }\n",
  include: (name) => `#include "${name}"\n`,
};

export const CXX: CheckedLanguage = {
  ...C,
  name: "C++",
  compiler: "CXX",
  candidates: ["g++", "clang++"],
  suffix: ".cc",
  command: "CXXCMD",
};

export const D: CheckedLanguage = {
  name: "D",
  compiler: "DC",
  candidates: ["gdc", "ldc2", "ldc"],
  suffix: ".d",
  command: "DCCMD",
  searchPath: "D_IMPORT_PATH",
  program: "int main() { return 0; }\n",
  include: (name) => `import ${name};\n`,
};
