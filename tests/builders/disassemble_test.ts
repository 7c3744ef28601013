import { assertEquals, assertStringIncludes, e2e } from "../support/mod.ts";

e2e("a listing follows the text of its source and headers, even where the object stays the same", async (p) => {
  p.write({
    "a.c": `#include "a.h"\nint f(void) { return g(); } // first\n`,
    "a.h": "static int g(void) { return 1; } // inner\n",
  });
  p.script(`env((e) => e.Disassemble("^/a.txt", e.Object("^/a.o", "a.c", { CCFLAGS: ["-g", "-gdwarf-4"] })));`);
  await p.ok();
  for (const [file, old, fresh] of [["a.c", "first", "later"], ["a.h", "inner", "other"]]) {
    p.write({ [file]: p.read(file).replace(old, fresh) });
    await p.ok();
    assertStringIncludes(p.read("build/a.txt"), `// ${fresh}`);
  }
  assertEquals((await p.ok()).stdout, "");
});
