// What the builders share that make one file from arguments of their own, with no command.
import type { BuildStep } from "../../env/steps/build_step.ts";
import type { Builder, Input, Step, Traits } from "../../env/types.ts";
import { RsconsError } from "../../system/errors.ts";
import { define, requireFileTarget, writeTarget } from "../define.ts";

/** A builder whose steps each have `Data`, which its method makes of its arguments. */
interface Generator<Data> {
  name: string;
  traits?: Traits;
  /** Checks the arguments after the target. */
  read(...args: never[]): { data: Data; source?: Input };
  registered?(step: BuildStep, data: Data): void;
  key(data: Data, step: BuildStep): unknown;
  /** Makes the file at `draft`, from where it is moved to the target. */
  make(draft: string, data: Data, step: BuildStep): void;
}

export function defineGenerator<Data>({ name, traits, read, registered, key, make }: Generator<Data>): Builder {
  const dataOf = new WeakMap<Step, Data>();
  return define({
    name,
    traits: { writesOnlyOutputs: true, ...traits },
    method: (register) => (target: string, ...args: never[]) => {
      const { data, source } = read(...args), step = register(target, source);
      dataOf.set(step, data);
      registered?.(step as BuildStep, data);
      return step;
    },
    setup(step) {
      requireFileTarget(step);
      if (step.intoFolder) throw new RsconsError(`${name}: expected a file as the target, but got ${step.target}/.`);
    },
    describe: (step) => `Generating ${step.target}`,
    key: (step) => key(dataOf.get(step)!, step),
    run: (step) => writeTarget(step, (draft) => make(draft, dataOf.get(step)!, step)),
  });
}
