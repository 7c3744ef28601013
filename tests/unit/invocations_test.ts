import { assertEquals } from "@std/assert";
import { simpleCommands } from "../../lib/engine/graph/command.ts";
import { decodeOutput } from "../../lib/system/process/decode_output.ts";
import { scriptsOf, withInner } from "../../lib/toolchains/invocations.ts";

const FILES = ["g.py", "g.sh", "g.js", "pre.js", "g.awk", "data.txt", "pkg/__main__.py", "sub/g.py"];

function scripts(line: string): string[] {
  return simpleCommands(line).flatMap((words) => withInner({ words })).flatMap(({ words, cwd }) =>
    scriptsOf(words, (path) => FILES.find((file) => file === (cwd ? `${cwd}/${path}` : path)))
  );
}

Deno.test("an interpreter's script is found after options and prefixes, and its other arguments are not", () => {
  const expected = {
    "python3 -u -W ignore g.py data.txt": ["g.py"],
    "/usr/bin/env -u X A=1 nice -n 5 timeout 10s python3 g.py": ["g.py"],
    "env -i A=1 python3 g.py": ["g.py"],
    "env -C sub python3 g.py": ["sub/g.py"],
    "bash -eu -o pipefail g.sh": ["g.sh"],
    "sh -ec 'python3 g.py; sh g.sh'": ["g.py", "g.sh"],
    "node -r pre.js g.js": ["pre.js", "g.js"],
    "deno run -A g.js": ["g.js"],
    "awk -v x=1 -f g.awk data.txt": ["g.awk"],
    "awk -fg.awk data.txt": ["g.awk"],
    "sed -Enf g.awk data.txt": ["g.awk"],
    "sed --file=g.awk data.txt": ["g.awk"],
    "sh < g.sh": ["g.sh"],
    ". g.sh": ["g.sh"],
    "deno -A g.js": ["g.js"],
    "python3 g.py < data.txt": ["g.py"],
    "python3 -m pkg data.txt": ["pkg/__main__.py"],
    "python3 -c pass data.txt": [],
    "python3 missing.py data.txt": [],
    "python3 -u - data.txt": [],
    "perl -pi -e s/a/b/ data.txt": [],
    "sed -i s/a/b/ data.txt": [],
    "deno fmt g.js": [],
    "cat g.py": [],
  };
  for (const [line, names] of Object.entries(expected)) assertEquals(scripts(line), names, line);
});

Deno.test("bytes that were escaped one by one become their characters, and other output stays", () => {
  const encode = (text: string) => [...new TextEncoder().encode(text)];
  const escaped = encode("-I/josé/日\\ x").flatMap((byte) => byte < 128 ? [byte] : [92, byte]);
  assertEquals(decodeOutput(Uint8Array.from(escaped)), "-I/josé/日\\ x");
  assertEquals(decodeOutput(Uint8Array.from(encode("C:\\é"))), "C:\\é");
  assertEquals(decodeOutput(Uint8Array.from([92, 0xe9])), "\\\ufffd");
});
