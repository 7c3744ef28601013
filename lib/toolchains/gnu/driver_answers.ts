// clang takes as long to answer a question as to compile a small source. So the questions for a step are put side by
// side, and those for a later step while an earlier one runs.
import { startChild } from "../../system/process/child.ts";
import { Spool } from "../../system/process/spool.ts";
import { isSuccess } from "../../system/process/termination.ts";
import { ask, type Tool } from "../known_tools.ts";

export interface Question {
  readonly args: readonly string[];
  /** Stands for `args` where others would get the same answer. */
  readonly key?: readonly string[];
}

type Answer = ReturnType<typeof ask>;

const keyOf = ({ words: [path], cwd, env }: Tool, { args, key = args }: Question): string =>
  JSON.stringify([path, cwd, env, key]);

/** Undefined if the driver fails, as it may over a file that is not built yet. */
async function askInBackground({ words: [path], cwd, env }: Tool, { args }: Question): Promise<Answer | undefined> {
  const stdout = new Spool(), stderr = new Spool();
  try {
    const child = startChild([path, ...args], { cwd, env: { ...env, LC_ALL: "C" }, stdout, stderr });
    return isSuccess(await child.termination) ? { stdout: stdout.text(), stderr: stderr.text() } : undefined;
  } catch {
    return undefined;
  }
}

/** What drivers have said in one build. Each question is put once. */
export class DriverAnswers {
  readonly #answers = new Map<string, Answer>();
  readonly #ahead = new Map<string, { epoch: number; answer?: Answer; pending?: Promise<void> }>();

  /** `epoch` changes whenever something unknown may have changed any file. */
  constructor(private readonly epoch: () => number) {}

  to(tool: Tool, question: Question): Answer {
    const key = keyOf(tool, question);
    if (!this.#answers.has(key)) {
      const ahead = this.#ahead.get(key), answer = ahead?.epoch === this.epoch() ? ahead.answer : undefined;
      this.#answers.set(key, answer ?? ask({ ...tool, words: [tool.words[0], ...question.args] }));
    }
    return this.#answers.get(key)!;
  }

  /** Gives a promise for as long as the driver has not answered. */
  askAhead(tool: Tool, question: Question): Promise<void> | undefined {
    const key = keyOf(tool, question);
    if (this.#answers.has(key)) return undefined;
    if (!this.#ahead.has(key)) {
      const epoch = this.epoch();
      const pending = askInBackground(tool, question).then((answer) => void this.#ahead.set(key, { epoch, answer }));
      this.#ahead.set(key, { epoch, pending });
    }
    return this.#ahead.get(key)!.pending;
  }
}
