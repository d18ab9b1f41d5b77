import type { RunStats } from '../host/index.ts';
import { byId, html } from './dom.ts';
import { Jobs } from './jobs.ts';
import type { Job, Reply } from './messages.ts';
import { type Piece, Transcript } from './transcript.ts';

const KEPT_NOTES = 20;

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

function figuresOf({ engine, workers, steps, milliseconds, peakBytes }: RunStats): string {
  const time = milliseconds < 1000 ? `${milliseconds.toFixed(1)} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
  return [
    `${steps.toLocaleString('en')} transitions in ${time}`,
    // A shorter run is mostly start-up, and too short for a browser's clock.
    ...(milliseconds >= 10 ? [`${compact.format((steps / milliseconds) * 1000)} a second`] : []),
    `peak heap ${Math.ceil(peakBytes / 1024).toLocaleString('en')} KiB`,
    workers === 1 ? engine : `${engine}, ${workers} workers`,
  ].join(' · ');
}

/** Run and Stop, and what a run says and asks. */
export class Console {
  private readonly jobs = new Jobs();
  private readonly output = byId('output');
  private readonly notes = byId('notes');
  private readonly prompt = byId<HTMLFormElement>('prompt');
  private readonly line = byId<HTMLInputElement>('line');
  private transcript = new Transcript();

  constructor() {
    byId('stop').onclick = () => this.stop();
    byId('end-input').onclick = () => this.answer(undefined);
    this.prompt.onsubmit = (event) => {
      event.preventDefault();
      this.answer(`${this.line.value}\n`);
    };
  }

  run(job: Job & { kind: 'run' }): void {
    this.clear();
    this.jobs.start(job, (reply) => this.receive(reply));
    this.setStatus('Running…');
  }

  stop(): void {
    if (!this.jobs.busy) return;
    this.jobs.stop();
    this.setStatus('Stopped.');
  }

  clear(): void {
    this.jobs.stop();
    this.transcript = new Transcript();
    this.output.replaceChildren();
    this.notes.replaceChildren();
    byId('dropped').hidden = true;
    this.setStatus('');
  }

  private setStatus(text: string): void {
    const stop = byId<HTMLButtonElement>('stop');
    if (!this.jobs.busy && document.activeElement === stop) byId('run').focus();
    stop.disabled = !this.jobs.busy;
    this.prompt.hidden = true;
    byId('figures').textContent = text;
  }

  private answer(text: string | undefined): void {
    this.append([{ text: text ?? '', isError: false }], false);
    this.line.value = '';
    this.jobs.type(text);
    this.setStatus('Running…');
  }

  private append(pieces: readonly Piece[], dropped: boolean): void {
    const { transcript } = this;
    for (const piece of pieces) transcript.add(piece);
    if (dropped || transcript.dropped) byId('dropped').hidden = false;
    const nodes = transcript.pieces.map(({ text, isError }) =>
      isError ? html('span', { class: 'error' }, text) : text,
    );
    this.follow(() => this.output.replaceChildren(...nodes));
  }

  private note(kind: string, text: string): void {
    if (this.notes.children.length >= KEPT_NOTES) this.notes.firstChild?.remove();
    this.follow(() => this.notes.append(html('pre', { class: kind }, text)));
  }

  /** Keeps the end in view through a change, unless the reader has scrolled away from it. */
  private follow(change: () => void): void {
    const pane = byId('transcript');
    const atEnd = pane.scrollTop + pane.clientHeight >= pane.scrollHeight - 24;
    change();
    if (atEnd) pane.scrollTop = pane.scrollHeight;
  }

  private receive(reply: Reply): void {
    if (reply.kind === 'output') this.append(reply.pieces, reply.dropped);
    else if (reply.kind === 'note') this.note('note', reply.text);
    else if (reply.kind === 'ran') this.setStatus(figuresOf(reply.stats));
    else if (reply.kind === 'wantsInput') {
      this.setStatus('Waiting for input…');
      this.prompt.hidden = false;
      this.line.focus();
    } else if (reply.kind === 'failed') {
      this.note('error', reply.message);
      this.setStatus('Failed.');
    }
  }
}
