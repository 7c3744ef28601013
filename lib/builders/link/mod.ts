import type { Builder } from "../../env/types.ts";
import { installPackage } from "../install/package.ts";
import { library } from "./library.ts";
import { program, sharedLibrary } from "./program.ts";

export const LINK_BUILDERS: readonly Builder[] = [installPackage, library, program, sharedLibrary];
