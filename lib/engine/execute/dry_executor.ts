import { Spool } from "../../system/process/spool.ts";
import { SUCCESS } from "../../system/process/termination.ts";
import type { ActionResult, Executor } from "../graph/action.ts";

/** Runs nothing, and says that all went well. */
export class DryExecutor implements Executor {
  stopped = false;

  run(): Promise<ActionResult> {
    const nothing = new Spool("");
    return Promise.resolve({ termination: SUCCESS, stdout: nothing, stderr: nothing });
  }

  call(): Promise<void> {
    return Promise.resolve();
  }

  stop(): Promise<void> {
    this.stopped = true;
    return Promise.resolve();
  }

  close(): void {}
}
