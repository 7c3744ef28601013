import { dirname } from "../../lib/system/std/path.ts";
import { PATH_SEPARATOR } from "../../scripts/shared/paths.ts";

export { findTool, ROOT } from "../../scripts/shared/paths.ts";

/** Variables of the developer's shell that would change what rscons or a compiler does. */
const STEERING = new RegExp(
  "^(CC|CXX|DC|DESTDIR|MAKEFLAGS|MFLAGS|MAKELEVEL|NO_COLOR|FORCE_COLOR|CLICOLOR_FORCE|GCC_COLORS|" +
    "CPATH|C_INCLUDE_PATH|CPLUS_INCLUDE_PATH|LIBRARY_PATH|SOURCE_DATE_EPOCH|SDKROOT|DENO_INSTALL_ROOT|DENORT_BIN|INIT_CWD|" +
    "(RSCONS|DISTCC|CCACHE|SCCACHE|ICECC)_.*)$",
);

/** The environment of a test's child. An override of `undefined` removes the variable. */
export function testEnvironment(overrides: Record<string, string | undefined> = {}): Record<string, string> {
  const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => !STEERING.test(name));
  const all = {
    ...Object.fromEntries(inherited),
    PATH: `${dirname(Deno.execPath())}${PATH_SEPARATOR}${Deno.env.get("PATH")}`,
    DENO_NO_UPDATE_CHECK: "1",
    ...overrides,
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}
