import type { Package, SomeVars } from "./types.ts";

/** What `findPackage` returns. Its words are templates, as those of variables are. */
export class FoundPackage implements Package {
  constructor(
    readonly name: string,
    readonly version: string | undefined,
    /** What its users' compiles and links get. */
    readonly vars: SomeVars,
    /** The versions that the script asked for, like ">= 1.2". */
    readonly constraint?: string,
  ) {}
}
