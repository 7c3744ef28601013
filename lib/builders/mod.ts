import type { Builder } from "../env/types.ts";
import { barrier } from "./barrier.ts";
import { command } from "./command.ts";
import { copy, install } from "./copy.ts";
import { directory, installDirectory } from "./directory.ts";
import { cFile, lex, yacc } from "./generators.ts";
import { disassemble, size } from "./inspectors.ts";
import { library } from "./library.ts";
import { object, sharedObject } from "./object.ts";
import { precompile } from "./precompile.ts";
import { preprocess } from "./preprocess.ts";
import { program, sharedLibrary } from "./program.ts";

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
