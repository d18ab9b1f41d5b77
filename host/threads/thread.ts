/** A worker thread of either platform. */
export interface Thread {
  post(message: unknown): void;
  end(): unknown;
}

/** Starts a thread that calls `handler`, the text of a function, with each message that is posted to it. */
export type StartThread = (handler: string, onError: (reason: string) => void) => Promise<Thread>;
