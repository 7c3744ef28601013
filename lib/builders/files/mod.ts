import type { Builder } from "../../env/types.ts";
import { copy, install } from "./copy.ts";
import { directory, installDirectory } from "./directory.ts";
import { symlink } from "./symlink.ts";
import { template } from "./template.ts";
import { configHeader, write } from "./write.ts";

export const FILE_BUILDERS: readonly Builder[] = [
  configHeader,
  copy,
  directory,
  install,
  installDirectory,
  symlink,
  template,
  write,
];
