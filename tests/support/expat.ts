import { expatSources } from "../../scripts/shared/expat.ts";
import { copyFolder } from "../../scripts/shared/files.ts";
import type { Project } from "./project.ts";

/** For a test's `missing` option: empty unless expat's sources cannot be had. Importing this file fetches them. */
export const EXPAT_MISSING: string[] = await expatSources().then(() => [], (error) => {
  console.error(error.message);
  return ["apt-get source expat"];
});

/** Makes the project `examples/expat`, with expat's sources in `expat`. */
export async function copyExpat(p: Project): Promise<void> {
  p.copyExample("expat");
  copyFolder(await expatSources(), p.path("expat"));
}
