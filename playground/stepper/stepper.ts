import type { SourcePosition } from '../../host/index.ts';
import type { Snapshot } from '../../host/observe/stepper.ts';
import { byId, html } from '../dom.ts';
import { Jobs } from '../jobs.ts';
import type { Given, Reply, Subject } from '../messages.ts';
import { drawHeap } from './draw.ts';
import { Excerpts } from './excerpts.ts';
import { explain } from './rules.ts';

/** The page holds this many states at a time. Stepping past either end runs the program again for the next stretch. */
const STRETCH = 500;
const PLAY_MILLISECONDS = 700;
const KEPT_PRINTED = 2000;

type Mark = (applied: SourcePosition | undefined, next: SourcePosition | undefined) => void;

export class Stepper {
  private readonly jobs = new Jobs();
  private readonly list = byId('steps');
  private readonly slider = byId<HTMLInputElement>('slider');
  private program: { subject: Subject; given: Given; excerpts: Excerpts } | undefined;
  private snapshots: Snapshot[] = [];
  /** The index of the first of the snapshots, and of the one that is shown, or will be when it comes. */
  private from = 0;
  private index = 0;
  private ending: Reply | undefined;
  private player: ReturnType<typeof setInterval> | undefined;

  constructor(private readonly mark: Mark) {
    const moves = {
      first: () => this.go(0),
      back: () => this.go(this.index - 1),
      forward: () => this.go(this.index + 1),
      last: () => this.go(this.index === this.last && this.hasMore ? this.last + STRETCH : this.last),
    };
    const keys: Record<string, keyof typeof moves> = {
      Home: 'first',
      ArrowLeft: 'back',
      ArrowRight: 'forward',
      End: 'last',
    };
    for (const [id, move] of Object.entries(moves)) byId(id).onclick = move;
    byId('play').onclick = () => this.play(this.player === undefined);
    byId('stepper').onkeydown = (event) => {
      const inList =
        event.target === this.list ? ({ ArrowUp: 'back', ArrowDown: 'forward' } as const)[event.key] : undefined;
      const move = inList ?? keys[event.key];
      if (!move || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      moves[move]();
    };
    this.slider.oninput = () => this.go(this.slider.valueAsNumber);
  }

  /** Keeps the place if it can, so that an edit shows what has changed at that step. */
  load(subject: Subject, given: Given): void {
    this.program = { subject, given, excerpts: new Excerpts(subject) };
    this.record(this.index < STRETCH ? this.index : 0);
  }

  /** Stops following a program whose source has changed. */
  suspend(): void {
    this.jobs.stop();
    this.play(false);
    this.program = undefined;
  }

  clear(reason: string): void {
    this.suspend();
    [this.snapshots, this.from, this.index, this.ending] = [[], 0, 0, undefined];
    for (const id of ['steps', 'applied', 'explanation', 'printed', 'next']) byId(id).replaceChildren();
    byId('machine').replaceChildren(html('p', {}, reason));
    this.showControls();
  }

  private get last(): number {
    return this.from + this.snapshots.length - 1;
  }

  private get hasMore(): boolean {
    return this.ending?.kind === 'stepped' && this.ending.more;
  }

  private play(on: boolean): void {
    clearInterval(this.player);
    const advance = (): void => {
      if (!this.program || (this.ending && !this.hasMore && this.index >= this.last)) this.play(false);
      else this.go(this.index + 1);
    };
    if (on && this.index === this.last && !this.hasMore) this.go(0);
    this.player = on ? setInterval(advance, PLAY_MILLISECONDS) : undefined;
    byId('play').textContent = on ? 'Pause' : 'Play';
  }

  private go(index: number): void {
    if (!this.program || index < 0) return;
    if (index < this.from || (index > this.last && this.hasMore)) this.record(index);
    else if (index <= this.last) {
      this.index = index;
      this.show();
    }
  }

  private record(index: number): void {
    if (!this.program) return;
    const { subject, given } = this.program;
    [this.snapshots, this.from, this.index, this.ending] = [[], index - (index % STRETCH), index, undefined];
    this.jobs.start({ kind: 'step', subject, ...given, from: this.from, count: STRETCH }, (reply) =>
      this.receive(reply),
    );
  }

  private receive(reply: Reply): void {
    const wasShown = this.index <= this.last;
    if (reply.kind === 'snapshots') {
      if (this.snapshots.length === 0) this.list.replaceChildren();
      this.snapshots.push(...reply.snapshots);
      this.list.append(...reply.snapshots.map((snapshot) => this.itemOf(snapshot)));
    } else {
      this.ending = reply;
      if (this.snapshots.length === 0) return this.clear(reply.kind === 'failed' ? reply.message : '');
      this.index = Math.min(this.index, this.last);
    }
    if (this.index <= this.last && (!wasShown || this.index === this.last)) this.show();
    this.showControls();
  }

  private itemOf({ index, applied }: Snapshot): HTMLElement {
    const item = html(
      'div',
      { role: 'option', id: `step-${index}` },
      html('span', { class: 'number' }, `(${index + 1})`),
      html('b', {}, applied?.rule ?? 'start'),
      html('code', {}, this.program?.excerpts.action(applied?.position) ?? ''),
    );
    item.onclick = () => this.go(index);
    return item;
  }

  private showControls(): void {
    const { index, last, from, slider } = this;
    const isOpen = this.hasMore || this.jobs.busy;
    // A disabled button would drop the keyboard's focus, so these only say that they are.
    for (const id of ['first', 'back']) byId(id).ariaDisabled = String(index === 0);
    for (const id of ['forward', 'last']) byId(id).ariaDisabled = String(index >= last && !this.hasMore);
    Object.assign(slider, { min: from, max: Math.max(last, from), value: index });
    byId('count').textContent = last < from ? '' : `state ${index + 1} of ${last + 1}${isOpen ? '+' : ''}`;
  }

  private show(): void {
    if (!this.program) return;
    const { excerpts } = this.program;
    const at = this.index - this.from;
    const { applied, next, heap } = this.snapshots[at];
    const before = this.snapshots[at - 1]?.heap;
    const failure = !next && this.ending?.kind === 'failed' ? this.ending : undefined;
    const parts = applied
      ? explain(applied, before)
      : ['The machine is about to start. Step with the buttons or the arrow keys.'];
    byId('applied').textContent = applied?.rule ?? 'start';
    byId('explanation').replaceChildren(...parts.map((part, place) => (place === 1 ? html('code', {}, part) : part)));
    byId('next').replaceChildren(
      ...(next ? ['Next: ', html('b', {}, next.rule), ' ', html('code', {}, excerpts.action(next.position))] : []),
      heap.complete ? '' : ' · Only the nearest part of the heap is drawn.',
    );
    const end = failure
      ? html('p', { class: 'error' }, failure.message)
      : html('p', {}, html('span', { class: 'final' }, '(0, ∅)'), 'Every process has ended, and the heap is empty.');
    const machine = byId('machine');
    machine.replaceChildren(next ? drawHeap(heap, before, excerpts, machine.clientWidth) : end);
    const running = machine.querySelector('.running')?.getBoundingClientRect();
    const pane = machine.getBoundingClientRect();
    if (running) machine.scrollLeft += running.x + running.width / 2 - pane.x - pane.width / 2;
    const printed = byId('printed');
    printed.textContent = this.snapshots
      .slice(0, at + 1)
      .map((each) => each.printed)
      .join('')
      .slice(-KEPT_PRINTED);
    printed.scrollTop = printed.scrollHeight;
    this.select(this.list.children[at] as HTMLElement);
    this.mark(failure?.position ?? applied?.position, next?.position);
    this.showControls();
  }

  private select(item: HTMLElement): void {
    const { list } = this;
    list.querySelector('[aria-selected]')?.removeAttribute('aria-selected');
    item.setAttribute('aria-selected', 'true');
    list.setAttribute('aria-activedescendant', item.id);
    const lowest = item.offsetTop + 2 * item.offsetHeight - list.clientHeight;
    list.scrollTop = Math.min(Math.max(list.scrollTop, lowest), item.offsetTop - item.offsetHeight);
  }
}
