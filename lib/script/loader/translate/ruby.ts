const RUBY = [
  /^\s*[a-z][^\n]*\sdo(\s*\|[^|\n]*\|)?\s*(#.*)?$/m,
  /\{\s*\|\w+(,\s*\w+)*\|/,
  /\bEnvironment\.new\b|\bRscons(::|\.)[A-Za-z]/,
  /^\s*(puts|require|require_relative|load|project_name|autoconf|variant|task|sh|rscons|path_\w+) +[\w"':%]/m,
  /^\s*(def \w|end$)/m,
  /^#!.*\bruby\b|^# *(frozen_string_literal|(en)?coding):/,
];

/** Whether a text that is not TypeScript is a script for the Ruby tool. One that imports anything is half translated. */
export function looksLikeRuby(text: string): boolean {
  return !/^\s*import\s.*["']|\bfrom\s*["']rscons["']/m.test(text) && RUBY.some((sign) => sign.test(text));
}
