import type { Builder } from "../env/types.ts";
import { barrier } from "./barrier.ts";
import { command } from "./command.ts";
import { object, sharedObject } from "./compile/object.ts";
import { precompile } from "./compile/precompile.ts";
import { preprocess } from "./compile/preprocess.ts";
import { copy, install } from "./files/copy.ts";
import { directory, installDirectory } from "./files/directory.ts";
import { cFile, lex, yacc } from "./generators.ts";
import { disassemble, size } from "./inspectors.ts";
import { library } from "./link/library.ts";
import { program, sharedLibrary } from "./link/program.ts";

export const BUILT_IN_BUILDERS: readonly Builder[] = [
  barrier,
  cFile,
  command,
  copy,
  directory,
  disassemble,
  install,
  installDirectory,
  lex,
  library,
  object,
  precompile,
  preprocess,
  program,
  sharedLibrary,
  sharedObject,
  size,
  yacc,
];
