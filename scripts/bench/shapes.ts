// Shapes of project that grow in different ways. The tools only make an empty file, so that the work is rscons's own.
import { join } from "../../lib/system/std/path.ts";
import { writeFile } from "../shared/files.ts";

interface Shape {
  /** The files of the nth part. */
  files?(n: number): string[];
  /** The body of an environment `e`. `each` calls a function for each part's number, and gives the results. */
  body: string;
}

const source = (n: number): string[] => [`src/f${n}.c`];
const folder = (n: number): string[] => [`data/d${n}/f`];

export const SHAPES: Record<string, Shape> = {
  "one program of many sources": { files: source, body: 'e.Program("^/app", glob("src/*.c"))' },
  "many programs": { files: source, body: "each((n) => e.Program(`^/p${n}`, `src/f${n}.c`))" },
  "programs that share a source, with their own flags": {
    body: 'each((n) => e.Program(`^/p${n}`, "main.c", { CPPDEFINES: [`N=${n}`] }))',
  },
  "two programs that share many sources, with their own flags": {
    files: source,
    body: 'for (const name of "ab") e.Program(`^/${name}`, glob("src/*.c"), { CPPDEFINES: [name] })',
  },
  "libraries each in a folder of LIBPATH": {
    body: `each((n) => {
      e.vars.LIBPATH.push(\`^/l\${n}\`);
      e.vars.LIBS.push(\`l\${n}\`);
      e.Library(\`^/l\${n}/libl\${n}.a\`, "main.c");
    });
    e.Program("^/app", "main.c")`,
  },
  "libraries that each use the two before": {
    body: `const made = [];
    each((n) => made.push(e.Library(\`^/libl\${n}.a\`, "main.c").exports({ CPPDEFINES: "X" }, made.slice(-2))));
    e.Program("^/app", "main.c").uses(made.at(-1))`,
  },
  "a chain of copies": { body: 'each((n) => e.Command(`^/c${n}`, e.Copy(`^/k${n + 1}`, n ? `^/k${n}` : "main.c")))' },
  "many environments": { body: 'each((n) => e.clone(`e${n}`).Program("^/app", "main.c"))' },
  "a Copy for each folder": { files: folder, body: "each((n) => e.Copy(`^/share/d${n}`, `data/d${n}`))" },
  "one Copy of many folders": { files: folder, body: 'e.Copy("^/share", "data")' },
  "commands that read folders": { files: folder, body: "each((n) => e.Command(`^/c${n}`, `data/d${n}`))" },
  "commands that read copied folders": {
    files: folder,
    body: "each((n) => e.Command(`^/c${n}`, e.Copy(`^/share/d${n}`, `data/d${n}`)))",
  },
  "a chain of commands": { body: 'each((n) => e.Command(`^/c${n}`, n ? `^/c${n - 1}` : "main.c"))' },
  "commands parted by barriers": { body: "each((n) => (e.Command(`^/c${n}`), e.barrier()))" },
  "generated headers and sources": {
    body: 'e.Program("^/app", each((n) => e.Command(`^/g${n}.c`, e.Command(`^/g${n}.h`))))',
  },
  "a hook that adds a step for each": {
    files: source,
    body: `e.addPostBuildHook((step) => step.builder === "Object" && e.Command(step.target + ".size", step));
    e.Program("^/app", glob("src/*.c"))`,
  },
};

/** Writes a project of this shape with `size` parts. */
export function writeShape(dir: string, name: string, size: number): void {
  const { files = () => [], body } = SHAPES[name];
  for (let n = 0; n < size; n++) for (const path of files(n)) writeFile(join(dir, path), "");
  writeFile(join(dir, "main.c"), "");
  const script = `import { env, glob } from "rscons";
const each = (make) => Array.from({ length: ${size} }, (_, n) => make(n));
env((e) => {
  e.vars.CMD = e.vars.ARCMD = ["touch", "\${_TARGET}"];
  e.vars.CCCMD = ["sh", "-c", ": > $0", "\${_TARGET}", "\${CPPFLAGS}"];
  e.vars.LDCMD = ["sh", "-c", ": > $0", "\${_TARGET}", "-L\${LIBPATH}", "-l\${LIBS}"];
  ${body};
});
`;
  writeFile(join(dir, "Rsconscript.ts"), script);
}
