/** A C program that prints an integer expression. */
export function printing(expression: string, declarations = ""): string {
  return `${declarations}\nint printf(const char *, ...);\nint main(void) { printf("%d\\n", ${expression}); }\n`;
}

/** A C function that returns an integer expression. */
export function returning(name: string, expression: string | number): string {
  return `int ${name}(void) { return ${expression}; }\n`;
}

/** `main.c`, which prints what `value.c` returns. */
export function valueProgram(value: string | number): Record<string, string> {
  return { "main.c": printing("value()", "int value(void);"), "value.c": returning("value", value) };
}

/** C++ that links only with its runtime. `value()` is 3. */
export const NEEDS_CXX_RUNTIME = `extern "C" int value() { try { throw 3; } catch (int thrown) { return thrown; } }\n`;
