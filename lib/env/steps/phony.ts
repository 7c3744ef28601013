import { wrongArgument } from "../../system/expect.ts";
import type { Phony } from "../types.ts";

/** A target that is a name and no file. Its step reruns when its inputs or its command change. */
export function phony(name: string): Phony {
  if (typeof name !== "string" || name === "" || name.includes("\0")) throw wrongArgument("phony", "a name", name);
  return Object.freeze({ phony: name });
}
