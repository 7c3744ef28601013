import type { Project } from "../support/mod.ts";

/** A program `build/app` that prints 42. Only `src/answer.c` includes `inc/answer.h`. `more` goes in the environment. */
export function sample(p: Project, more = "") {
  p.write({
    "src/main.c": '#include <stdio.h>\nint answer(void);\nint main(void) { printf("%d\\n", answer()); }\n',
    "src/answer.c": '#include "answer.h"\nint answer(void) { return ANSWER; }\n',
    "inc/answer.h": "#define ANSWER 42\n",
  });
  sampleScript(p, more);
}

export function sampleScript(p: Project, more = "") {
  p.script(`env((e) => {
    e.vars.CPPPATH.push("first", "inc");
    e.Program("^/app", glob("src/**/*.c"));
    ${more}
  });`);
}
