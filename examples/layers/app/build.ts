import type { Environment, Step } from "rscons";

export default (e: Environment, words: Step) => e.Program("^/count", "main.c").uses(words);
