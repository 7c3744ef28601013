import { hex } from "../system/hash.ts";
import { ABSENT, found, probe } from "../system/stat.ts";

/** A text that changes whenever the file does; empty if there is no such file. */
export function stampOf(path: string): string {
  return probe(path) === ABSENT ? "" : hex(found.stampHigh, found.stampLow);
}
