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

/** More of the same, which `mergeFlags` hands to a link. */
const FOR_C_DRIVER_TOO =
  /^-(?:-?coverage$|pg$|-sysroot=|-?specs=|stdlib=|nost|nodefaultlibs$|[BFT].|flto(?!=full|=thin|-binary)|fno-(?!plt)|fprofile-arcs$)/;
/** A machine option of a C driver. ldc2 has some of the same form, and its `-march` names no CPU. */
const C_MACHINE_OPTION =
  /^-m(?!32$|64$|triple|attr|cpu|abi|arch=(?:x86|x86-64|arm|aarch64|thumb|riscv\d+|wasm\d+)$|scrtlib|ain$|ixin|v=|akedeps|dcompute)/;

// deno-fmt-ignore
const FOR_C_DRIVER_WITH_VALUE = [
  "-Xlinker", "-framework", "-weak_framework", "-arch", "-isysroot", "--sysroot", "-rpath", "-B", "-F", "-T", "-e", "-u", "-z",
];

/** A C driver's link flags as ldc2 takes them. ldc2's own flags pass unchanged. */
export function ldcLinkFlags(flags: readonly string[]): string[] {
  return flags.map((flag, i) => {
    const isOfPair = FOR_C_DRIVER_WITH_VALUE.includes(flag) || FOR_C_DRIVER_WITH_VALUE.includes(flags[i - 1]);
    const isForDriver = [FOR_C_DRIVER, FOR_C_DRIVER_TOO, C_MACHINE_OPTION].some((pattern) => pattern.test(flag));
    return isOfPair || isForDriver ? `-Xcc=${flag}` : flag;
  });
}
