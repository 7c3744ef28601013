import type { SomeVars } from "../../env/types.ts";
import { RsconsError } from "../../system/errors.ts";
import {
  callSynchronously,
  expect,
  expectOptions,
  FLAG,
  FUNCTION,
  isName,
  isRecord,
  NAME,
  TEXT,
  TEXT_LIST,
} from "../../system/expect.ts";
import { Check, expectCheckOptions } from "../check.ts";
import type { Session } from "../session.ts";
import type { CheckContext, CheckOptions } from "../types.ts";

const MESSAGES = { successMessage: TEXT, failMessage: TEXT };

export function runCustomCheck(session: Session, message: string, body: (op: CheckContext) => void): boolean {
  expect("customCheck", "the message", message, NAME);
  expect("customCheck", "the check", body, FUNCTION);
  const check = new Check(session, message);
  let result: boolean | undefined, over = false;

  const store = (caller: string, how: "set" | "append", vars: SomeVars, options: CheckOptions): void => {
    expect(caller, "the variables", vars, ["an object", isRecord]);
    expectCheckOptions(caller, options, MESSAGES);
    refuseIfOver(caller);
    check.store(how, vars, options);
  };
  const refuseIfOver = (caller: string): void => {
    if (over) throw new RsconsError(`${caller} works only while its customCheck runs.`);
  };
  const op: CheckContext = {
    test(command, options = {}) {
      const isCommand = (words: unknown): boolean => TEXT_LIST[1](words) && isName((words as string[])[0]);
      expect("op.test", "the command", command, ["a list of words", isCommand]);
      expectOptions("op.test", options, { stdin: ["a string", (text) => typeof text === "string"] });
      refuseIfOver("op.test");
      return check.test(command, options.stdin);
    },
    expandList: (template, vars) => check.environment().expandList(template, vars),
    storeMerge: (vars, options = {}) => store("op.storeMerge", "set", vars, options),
    storeAppend: (vars, options = {}) => store("op.storeAppend", "append", vars, options),
    storeParse(flags, options = {}) {
      expect("op.storeParse", "the flags", flags, TEXT);
      store("op.storeParse", "append", check.environment().parseFlags(flags), options);
    },
    complete(ok, options = {}) {
      expect("op.complete", "the result", ok, FLAG);
      expectCheckOptions("op.complete", options, MESSAGES);
      if (result !== undefined) throw new RsconsError("op.complete: this check is complete already.");
      result = ok;
      check.complete(ok, ok ? options.successMessage : options.failMessage, options);
    },
  };
  try {
    callSynchronously("The body of customCheck", () => body(op));
  } finally {
    over = true;
  }
  if (result === undefined) throw new RsconsError(`customCheck: '${message}' ended without calling op.complete.`);
  return result;
}
