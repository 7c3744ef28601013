import { findMember, findSize, findSymbol, tryCode, tryFlag } from "../configure/checks/code.ts";
import { findCompiler } from "../configure/checks/compiler.ts";
import { runCustomCheck } from "../configure/checks/custom.ts";
import { storeEnvironmentFlags } from "../configure/checks/environment_flags.ts";
import { lookUpPackage } from "../configure/checks/package.ts";
import { findPackage as storePackageFlags, findProgram } from "../configure/checks/programs.ts";
import { findHeader, findLibrary } from "../configure/checks/search.ts";
import type { Session } from "../configure/session.ts";
import type { CheckContext, CheckOptions, CodeCheckOptions, FindOptions } from "../configure/types.ts";
import type { OneOrMany, Package } from "../env/types.ts";
import { RsconsError } from "../system/errors.ts";
import { C, CXX, D } from "../toolchains/checked_languages.ts";
import { projectFor } from "./project/current.ts";

function sessionFor(caller: string): Session {
  const { session } = projectFor(caller).configuration;
  if (session) return session;
  throw new RsconsError(`${caller} works only inside a configure action: configure(() => { ${caller}(…); }).`);
}

/** Sets `CC` to the first candidate that works, and returns it. With none given: `$CC`, gcc, clang. Options come last. */
export function checkCCompiler(...args: (string | CheckOptions)[]): string | undefined {
  return findCompiler(sessionFor("checkCCompiler"), "checkCCompiler", C, args);
}

/** Sets `CXX` to the first candidate that works, and returns it. With none given: `$CXX`, g++, clang++. */
export function checkCxxCompiler(...args: (string | CheckOptions)[]): string | undefined {
  return findCompiler(sessionFor("checkCxxCompiler"), "checkCxxCompiler", CXX, args);
}

/** Sets `DC`, and the options that it takes, and returns it. With no candidates given: `$DC`, gdc, ldc2, ldc. */
export function checkDCompiler(...args: (string | CheckOptions)[]): string | undefined {
  return findCompiler(sessionFor("checkDCompiler"), "checkDCompiler", D, args);
}

/** Whether a C header can be included. The folder of `checkCpppath` that it takes, if any, joins `CPPPATH`. */
export function checkCHeader(header: string, options: CheckOptions & { checkCpppath?: string[] } = {}): boolean {
  return findHeader(sessionFor("checkCHeader"), "checkCHeader", C, header, options);
}

/** Whether a C++ header can be included. The folder of `checkCpppath` that it takes, if any, joins `CPPPATH`. */
export function checkCxxHeader(header: string, options: CheckOptions & { checkCpppath?: string[] } = {}): boolean {
  return findHeader(sessionFor("checkCxxHeader"), "checkCxxHeader", CXX, header, options);
}

/** Whether a D module can be imported. The folder of `checkDImportPath` that it takes, if any, joins `D_IMPORT_PATH`. */
export function checkDImport(module: string, options: CheckOptions & { checkDImportPath?: string[] } = {}): boolean {
  return findHeader(sessionFor("checkDImport"), "checkDImport", D, module, options);
}

/** Whether a library can be linked. It joins `LIBS`, and the folder of `checkLibpath` that it takes joins `LIBPATH`. */
export function checkLib(library: string, options: CheckOptions & { checkLibpath?: string[] } = {}): boolean {
  return findLibrary(sessionFor("checkLib"), library, options);
}

/** The absolute path of a program on PATH. */
export function checkProgram(program: string, options: CheckOptions = {}): string | undefined {
  return findProgram(sessionFor("checkProgram"), program, options);
}

/** Stores the flags that `pkg-config`, or `program`, prints for `args`, by default `--cflags --libs`, and `package`. */
export function checkCfg(options: CheckOptions & { package?: string; program?: string; args?: string[] }): boolean {
  return storePackageFlags(sessionFor("checkCfg"), options);
}

/** Whether `source` compiles, or with `link` also links. `what` names it in the output. */
export function checkCompiles(
  what: string,
  source: string,
  options: CodeCheckOptions & { link?: boolean } = {},
): boolean {
  return tryCode(sessionFor("checkCompiles"), what, source, options);
}

/** Whether the headers declare a function, variable, macro or constant of this name, and it links. */
export function checkSymbol(name: string, options: CodeCheckOptions = {}): boolean {
  return findSymbol(sessionFor("checkSymbol"), name, options);
}

/** Whether a type, such as "struct stat", has this member. */
export function checkMember(type: string, member: string, options: CodeCheckOptions = {}): boolean {
  return findMember(sessionFor("checkMember"), type, member, options);
}

/** The size of a type in bytes; undefined if there is no such type. */
export function checkSizeof(type: string, options: CodeCheckOptions = {}): number | undefined {
  return findSize(sessionFor("checkSizeof"), type, options);
}

/** Whether the compiler, or with `link` also the linker, takes these flags with no complaint. It stores none. */
export function checkFlag(flag: OneOrMany<string>, options: CodeCheckOptions & { link?: boolean } = {}): boolean {
  return tryFlag(sessionFor("checkFlag"), flag, options);
}

/** Asks `pkg-config` for a package to give to `uses`, and changes no environment. A missing one ends the run. */
export function findPackage(name: string, options?: FindOptions & { fail?: true; setDefine?: undefined }): Package;
/** The same, but undefined if the package is missing and that is not to end the run. */
export function findPackage(name: string, options: FindOptions): Package | undefined;
export function findPackage(name: string, options: FindOptions = {}): Package | undefined {
  return lookUpPackage(sessionFor("findPackage"), name, options);
}

/** Appends `CPPFLAGS`, `CFLAGS`, `CXXFLAGS`, `DFLAGS` and `LDFLAGS` from the process environment, and remembers them. */
export function useEnvironmentFlags(): void {
  storeEnvironmentFlags(sessionFor("useEnvironmentFlags"));
}

/** A check of the script's own. It prints `message`, and returns the result that `check` gives to `op.complete`. */
export function customCheck(message: string, check: (op: CheckContext) => void): boolean {
  return runCustomCheck(sessionFor("customCheck"), message, check);
}
