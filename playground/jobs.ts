import type { Job, Reply, Typed } from './messages.ts';

const LAST_REPLIES = new Set<Reply['kind']>(['built', 'ran', 'stepped', 'failed']);

/** A worker that does one job at a time. A new job ends the one before it, whatever that is doing. */
export class Jobs {
  busy = false;
  private worker: Worker | undefined;

  start(job: Job, onReply: (reply: Reply) => void): void {
    this.stop();
    this.worker ??= new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
    this.busy = true;
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (LAST_REPLIES.has(data.kind)) this.busy = false;
      onReply(data);
    };
    this.worker.onerror = ({ message }) => {
      this.stop();
      onReply({ kind: 'failed', message: message || 'the browser could not start the worker that runs programs' });
    };
    this.worker.postMessage(job);
  }

  type(text: string | undefined): void {
    this.worker?.postMessage({ kind: 'typed', text } satisfies Typed);
  }

  stop(): void {
    if (!this.busy || !this.worker) return;
    this.worker.onmessage = null;
    this.worker.terminate();
    this.worker = undefined;
    this.busy = false;
  }
}
