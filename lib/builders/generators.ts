import type { BuildStep } from "../env/build_step.ts";
import type { Builder } from "../env/types.ts";
import { RsconsError } from "../system/errors.ts";
import { briefSources, define, requireSources } from "./define.ts";

/** The header that bison writes beside a parser, if its flags ask for one. */
function yaccHeader(step: BuildStep): string | undefined {
  const flag = step.expandList("${YACC_FLAGS}").findLast((each) =>
    /^(-[a-z]*d[a-z]*$|-H|--(defines|header)(=|$))/.test(each)
  );
  if (flag === undefined) return undefined;
  const [, stem, extension = ".c"] = /^(.*?)(\.[^./]*)?$/s.exec(step.target)!;
  return /^(?:-H|--\w+=)(.+)/s.exec(flag)?.[1] ?? stem + extension.replaceAll("c", "h").replaceAll("C", "H");
}

function yaccCommand(step: BuildStep): string {
  const header = yaccHeader(step);
  if (header !== undefined) step.addOutputs([step.files.path(header)]);
  return "${YACC_CMD}";
}

const describeAs = (what: string) => (step: BuildStep): string =>
  `Generating ${what} from ${briefSources(step)} => ${step.target}`;
const isGrammar = (step: BuildStep): boolean => /\.yy?$/.test(step.sources[0]);

export const lex: Builder = define({
  name: "Lex",
  setup: requireSources,
  describe: describeAs("lexer"),
  command: "${LEX_CMD}",
});

export const yacc: Builder = define({
  name: "Yacc",
  setup: requireSources,
  describe: describeAs("parser"),
  command: yaccCommand,
});

export const cFile: Builder = define({
  name: "CFile",
  setup(step) {
    requireSources(step);
    if (/\.(ll?|yy?)$/.test(step.sources[0])) return;
    throw new RsconsError(`CFile: ${step.sources[0]} has an unknown suffix. Expected one of .l .ll .y .yy.`);
  },
  describe: (step) => describeAs(isGrammar(step) ? "parser" : "lexer")(step),
  command: (step) => isGrammar(step) ? yaccCommand(step) : "${LEX_CMD}",
});
