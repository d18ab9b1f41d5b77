import { startThread } from '../../host/threads/node.ts';
import type { StartThread, Thread } from '../../host/threads/thread.ts';

/** Worker threads that outlive a run, since starting one takes longer than most generated programs do. */
export class Pool {
  private readonly all: Thread[] = [];
  private readonly idle: Thread[] = [];
  private onError = (_reason: string) => {};

  readonly startThread: StartThread = async (handler, onError) => {
    this.onError = onError;
    const thread = this.idle.pop() ?? (await startThread(handler, (reason) => this.onError(reason)));
    if (!this.all.includes(thread)) this.all.push(thread);
    return { post: (message) => thread.post(message), end: () => this.idle.push(thread) };
  };

  async close() {
    this.idle.length = 0;
    await Promise.all(this.all.splice(0).map((thread) => thread.end()));
  }
}
