import { join } from "../../lib/system/std_path.ts";
import { copyFolder } from "../shared/files.ts";
import { ROOT } from "../shared/paths.ts";

const LOCAL_IMPORT = /\bawait import\(("\.[^"]*")\)/g;

function flattenFolder(folder: string): void {
  for (const { name, isDirectory } of Deno.readDirSync(folder)) {
    const path = join(folder, name);
    if (isDirectory) flattenFolder(path);
    else if (name.endsWith(".ts")) {
      const imports: string[] = [];
      const code = Deno.readTextFileSync(path).replace(LOCAL_IMPORT, (_, specifier) => {
        const module = `lateModule${imports.length}`;
        imports.push(`import * as ${module} from ${specifier};\n`);
        return module;
      });
      if (imports.length > 0) Deno.writeTextFileSync(path, imports.join("") + code);
    }
  }
}

/**
 * Copies the source into `folder` with each `await import()` of its own modules made static, and gives its `cli.ts`.
 *
 * The bundler wraps in a function every module that a dynamic import can reach, which is nearly all. V8's code cache
 * holds only top-level code, so those functions would be compiled again at every start.
 */
export function copyFlattened(folder: string): string {
  copyFolder(join(ROOT, "lib"), join(folder, "lib"));
  flattenFolder(join(folder, "lib"));
  Deno.copyFileSync(join(ROOT, "cli.ts"), join(folder, "cli.ts"));
  return join(folder, "cli.ts");
}
