// A compiler driver adds start files, libraries and folders of its own to a link. `-###` has it print the linker's
// command and run nothing.
import { commandFor } from "../system/job.ts";
import { platform } from "../system/platform.ts";
import { splitWords } from "../system/shell_words.ts";
import { which } from "../system/which.ts";
import { isLauncher } from "./launcher.ts";
import { withResponseFiles } from "./tool_words.ts";

export const GCC_LIKE = /(?:^|[/\\-])(?:gcc|g\+\+|clang|clang\+\+|gdc)(?:-[\d.]+)?(?:\.exe)?$|(?:^|\/)(?:cc|c\+\+)$/;

/** A script may not know the option, and do its work twice. */
function isScript(path: string): boolean {
  const file = Deno.openSync(path), start = new Uint8Array(2);
  try {
    file.readSync(start);
  } finally {
    file.close();
  }
  return String.fromCharCode(...start) === "#!";
}

/** The arguments that the linker gets for a command's template, less the sources; none if its tool cannot tell. */
export function linkerArguments(template: readonly string[]): string[] {
  const [driver = "", ...given] = isLauncher(template[0] ?? "") ? template.slice(1) : template;
  const path = GCC_LIKE.test(driver) ? which(driver) : undefined, nothing = platform.windows ? "NUL" : "/dev/null";
  // With a response file the driver would hand the linker one too.
  const words = withResponseFiles(given).filter((word) => word[0] !== "@");
  try {
    if (path === undefined || isScript(path)) return [];
    const args = words.map((word) => word.replace(/\0./g, nothing));
    const { stderr } = commandFor([driver, "-###", ...args], { stdin: "null", stdout: "null", stderr: "piped" })
      .outputSync();
    // Commands are indented, and the link is the last one with a library.
    const commands = new TextDecoder().decode(stderr).split("\n").filter((line) => line[0] === " ");
    return splitWords(commands.findLast((line) => / "?-[lL]/.test(line)) ?? "").slice(1);
  } catch {
    // The link itself will say what is wrong.
    return [];
  }
}
