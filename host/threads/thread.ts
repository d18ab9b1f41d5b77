/** A worker thread of either platform. */
export interface Thread {
  post(message: unknown): void;
  /** Says whether the thread is to keep the process alive, where threads do that. At first it does. */
  hold?(keepAlive: boolean): void;
  end(): unknown;
}

/** Starts a thread that calls `handler`, the text of a function, with each message that is posted to it. */
export type StartThread = (handler: string, onError: (reason: string) => void) => Promise<Thread>;
