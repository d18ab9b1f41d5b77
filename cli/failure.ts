import { printable } from '../host/shells.ts';

export const EXIT = { success: 0, rejected: 1, usage: 2, failed: 3 } as const;

/** Ends a command with an exit status. The message, unless it is empty, is shown as an error. */
export class Failure extends Error {
  constructor(
    readonly status: number,
    message = '',
  ) {
    // It often quotes a path or an argument, which must not drive the terminal.
    super(message.replace(/[^\n]+/g, printable));
  }
}

/** The code of one of Node's errors, such as `ENOENT`. */
export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;
