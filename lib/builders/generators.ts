import type { BuildStep } from "../env/steps/build_step.ts";
import type { Builder } from "../env/types.ts";
import { RsconsError } from "../system/errors.ts";
import { briefSources, define, requireSources } from "./define.ts";

interface Generator {
  product: string;
  command: string;
  /** The header that the tool writes besides the source, if its flags ask for one. */
  headers(step: BuildStep): string[];
}

const FLEX: Generator = {
  product: "lexer",
  command: "${LEX_CMD}",
  headers: (step) =>
    step.expandList("${LEX_FLAGS}").flatMap((flag) => /^--header(?:-file)?=(.+)/s.exec(flag)?.[1] ?? []).slice(-1),
};

const BISON: Generator = {
  product: "parser",
  command: "${YACC_CMD}",
  headers(step) {
    const flags = step.expandList("${YACC_FLAGS}").filter((flag) => /^(-[ltvyk]*d|-H|--(defines|header)\b)/.test(flag));
    if (flags.length === 0) return [];
    const named = flags.flatMap((flag) => /^(?:-H|--\w+=)(.+)/s.exec(flag)?.[1] ?? []).at(-1);
    const [, stem, extension = ".c"] = /^(.*?)(\.[^./]*)?$/s.exec(step.target)!;
    return [named ?? stem + extension.replaceAll("c", "h").replaceAll("C", "H")];
  },
};

function bySuffix({ sources: [source] }: BuildStep): Generator {
  if (/\.ll?$/.test(source)) return FLEX;
  if (/\.yy?$/.test(source)) return BISON;
  throw new RsconsError(`CFile: ${source} has an unknown suffix. Expected one of .l .ll .y .yy.`);
}

function generatorBuilder(name: string, choose: (step: BuildStep) => Generator): Builder {
  return define({
    name,
    setup(step) {
      requireSources(step);
      choose(step);
    },
    describe: (step) => `Generating ${choose(step).product} from ${briefSources(step)} => ${step.target}`,
    command(step) {
      step.addOutputs(choose(step).headers(step).map((path) => step.files.path(path)));
      return choose(step).command;
    },
    lateOutputs: (step) => choose(step).headers(step),
  });
}

export const lex: Builder = generatorBuilder("Lex", () => FLEX);
export const yacc: Builder = generatorBuilder("Yacc", () => BISON);
export const cFile: Builder = generatorBuilder("CFile", bySuffix);
