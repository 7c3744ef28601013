// ldc2 spells its options unlike gcc and gdc.
import type { ToolVars } from "../default_vars.ts";
import { nativeTarget } from "../targets.ts";

/** For compiling D. */
export const LDC_VARS: ToolVars = {
  "DC:-o": "-of",
  DDEPGEN: ["-deps=${_DEPFILE}"],
  SHDFLAGS: ["${DFLAGS}", ...nativeTarget.positionIndependent.length ? ["--relocation-model=pic"] : []],
};

/** For a link that ldc2 drives. Other links of the same environment keep the C driver's. */
export const LDC_LINK_VARS: ToolVars = {
  "LD:-o": "-of",
  LIBDIRPREFIX: "-L-L",
  LIBLINKPREFIX: "-L-l",
  SHLIBDIRPREFIX: "-L-L",
  SHLIBLINKPREFIX: "-L-l",
};

const FOR_C_DRIVER =
  /^-(?:Wl,|pthread$|rdynamic$|fopenmp|fsanitize=|fuse-ld=|mwindows$|no-pie$|pie$|s$|static-lib|l[^i]|li(?!nk))/;

const FOR_C_DRIVER_WITH_VALUE = ["-Xlinker", "-framework", "-weak_framework", "-arch", "-isysroot", "-T", "-u", "-z"];

/** A C driver's link flags as ldc2 takes them. ldc2's own flags pass unchanged. */
export function ldcLinkFlags(flags: readonly string[]): string[] {
  return flags.map((flag, i) => {
    const isOfPair = FOR_C_DRIVER_WITH_VALUE.includes(flag) || FOR_C_DRIVER_WITH_VALUE.includes(flags[i - 1]);
    return isOfPair || FOR_C_DRIVER.test(flag) ? `-Xcc=${flag}` : flag;
  });
}
