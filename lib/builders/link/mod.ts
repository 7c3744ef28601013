import type { Builder } from "../../env/types.ts";
import { library } from "./library.ts";
import { program, sharedLibrary } from "./program.ts";

export const LINK_BUILDERS: readonly Builder[] = [library, program, sharedLibrary];
