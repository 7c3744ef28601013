import type { Expander } from "../../lib/env/vars/expander.ts";
import { expandShellTemplate } from "../../lib/env/vars/shell_template.ts";

/** The line that the shell gets. */
export function expandShellLine(template: string, expander: Expander): string {
  const { text, script } = expandShellTemplate(template, expander);
  return script ?? text;
}
