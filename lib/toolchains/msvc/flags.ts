// Sorts the flags of cl and link by the steps that need them. Those that start with `-` are sorted as gcc's are.

/** The first that matches gives the variable, and its group, if any, the value. */
const DESTINATIONS: [RegExp, string | undefined][] = [
  [/^\/libpath:(.+)/is, "LIBPATH"],
  // These come early, since /DEBUG would pass for a /D.
  [/^\/(?:subsystem|entry|def|defaultlib|opt|machine|stack|heap|implib|pdb|delayload|include|export):/i, "LDFLAGS"],
  [/^\/(?:debug|dll|noentry|incremental|ltcg|map|nodefaultlib|manifest|wholearchive)(?::|$)/i, "LDFLAGS"],
  [/^\/D(.+)/s, "CPPDEFINES"],
  [/^\/I(.+)/s, "CPPPATH"],
  // The path of a library, where rscons does not run on Windows.
  [/\.(?:lib|obj|res|a|o)$/i, undefined],
  [/^\/std:c\+\+/, "CXXFLAGS"],
  [/^\/std:c/, "CFLAGS"],
  [/^\//, "CCFLAGS"],
];

/** The options whose value may be the next word. */
export const MSVC_TAKES_VALUE: readonly string[] = ["/D", "/I", "/U", "/FI", "/external:I", "/imsvc"];

/** The variable and its entry for an option that starts with `/`, with its value joined to it. */
export function msvcDestination(flag: string): [variable: string, entry: string] | undefined {
  const [pattern, variable] = DESTINATIONS.find(([pattern]) => pattern.test(flag)) ?? [];
  return variable === undefined ? undefined : [variable, pattern!.exec(flag)![1] ?? flag];
}
