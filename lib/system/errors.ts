/** An error meant for the user: the message is shown as it is, with no stack. */
export class RsconsError extends Error {
  /** The script's `file:line` when the stack does not lead there. */
  location?: string;

  constructor(message: string, readonly status = 1) {
    super(message);
  }
}

/** A wrong command line. */
export class UsageError extends RsconsError {
  constructor(message: string) {
    super(message, 2);
  }
}

/** A failure whose details have been printed already. */
export class ReportedError extends RsconsError {}

/** The run was stopped by a signal. */
export class Interrupted extends RsconsError {
  constructor(signalNumber: number) {
    super("Interrupted.", 128 + signalNumber);
  }
}

/** The text of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The system's reason alone, such as "No space left on device", without Deno's call details. */
export function reasonOf(error: unknown): string {
  return messageOf(error).replace(/\.? \(os error \d+\).*$/s, "");
}

/** Null stands for a call that failed. */
export function orNull<T>(ask: () => T): T | null {
  try {
    return ask();
  } catch {
    return null;
  }
}
