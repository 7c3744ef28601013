import type { Builder } from "../../env/types.ts";
import { copy, install } from "./copy.ts";
import { directory, installDirectory } from "./directory.ts";

export const FILE_BUILDERS: readonly Builder[] = [copy, directory, install, installDirectory];
