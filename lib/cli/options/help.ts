import { type Option, OPTIONS, spellingsOf } from "./table.ts";

function usageOf(option: Option): string {
  const value = option.value ? `${option.long ? "=" : " "}${option.value}` : "";
  return `${option.short ? "" : "    "}${spellingsOf(option).join(", ")}${value}`;
}

export function helpText(): string {
  const listed = OPTIONS.filter(({ help }) => help);
  const width = Math.max(...listed.map((option) => usageOf(option).length));
  return [
    "Usage: rscons [options] [task [--parameter[=value] ...] ...] [-- args]",
    "",
    ...listed.map((option) => `  ${usageOf(option).padEnd(width)}  ${option.help}`),
    "",
    "Built-in tasks: default, configure, clean, distclean, install, uninstall, test.",
    "Long options go before the first task; after it they are its parameters.",
    "rscons TASK --help describes a task, and -T lists them.",
    "RSCONS_BUILD_DIR, RSCONS_NTHREADS and RSCONS_LAUNCHER set defaults.",
  ].join("\n");
}
