import type { Builder } from "../../env/types.ts";
import { cmakeProject } from "../cmake/cmake_project.ts";
import { copy, install } from "./copy.ts";
import { directory, installDirectory } from "./directory.ts";
import { symlink } from "./symlink.ts";
import { template } from "./template.ts";
import { configHeader, write } from "./write.ts";

export const FILE_BUILDERS: readonly Builder[] = [
  cmakeProject,
  configHeader,
  copy,
  directory,
  install,
  installDirectory,
  symlink,
  template,
  write,
];
