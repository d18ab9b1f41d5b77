import { CELL, COUNTED, FRAME, GLOBAL, KIND, PORT, RECORD, SLEEPER, TAG, TASK, WORKER } from '../../engines/layout.ts';
import { TYPE } from '../../engines/value-layout.ts';
import type { SourcePosition } from '../run/errors.ts';
import type { Inspector } from './inspect.ts';
import { showValue } from './show-value.ts';

// The interpreter's heap as plain data of bounded size: what can be reached from the threads, nearest first.

/** A register, an item of a queue, or a field. `target` is the address of the object that it points to. */
export interface Slot {
  readonly name: string;
  readonly text: string;
  readonly target?: number;
}

export interface ProcessObject {
  readonly kind: 'process' | 'closure' | 'server' | 'affine';
  readonly position: SourcePosition | undefined;
  /** The endpoint that it gets when it resumes, or the empty string. */
  readonly own: string;
  readonly registers: readonly Slot[];
  /** Whether it is about to call a named process, in which case the registers are that one's parameters. */
  readonly calling: boolean;
}

export interface RecordObject {
  readonly kind: 'record';
  /** The oldest items, out of `length`. */
  readonly queue: readonly Slot[];
  readonly length: number;
  /** Whether the items are for the holder of the record to read, and not for its far side. */
  readonly incoming: boolean;
  /** A suspended process or a port. Undefined once the far side has ended. */
  readonly far: number | undefined;
}

export interface PortObject {
  readonly kind: 'port';
  /** The messages or the process that arrived first. */
  readonly waiting: number | undefined;
  readonly abandoned: boolean;
}

export interface CellObject {
  readonly kind: 'cell';
  readonly references: number;
  /** Undefined while the cell is taken. */
  readonly content: Slot | undefined;
  readonly waiters: readonly number[];
}

export type HeapObject = ProcessObject | RecordObject | PortObject | CellObject;

/** A process that no record holds. One that is `stacked` is the right side of a `par` in the thread before it. */
export interface Root {
  readonly role: 'running' | 'stacked' | 'ready' | 'sleeping';
  readonly address: number;
}

export interface Heap {
  readonly roots: readonly Root[];
  /** By address. An address that is pointed to but missing here was left out. */
  readonly objects: Readonly<Record<number, HeapObject>>;
  /** Whether nothing was left out for lack of room. */
  readonly complete: boolean;
}

export const MOST = { objects: 60, roots: 12, items: 8, registers: 16, waiters: 6 } as const;

/** `frame` is running, and is at `pc`. */
export function readHeap(inspector: Inspector, frame: number, pc: number): Heap {
  return new HeapReader(inspector, frame, pc).read();
}

class HeapReader {
  private readonly roots: Root[] = [];
  /** In the order of discovery. A set that grows while it is iterated serves as the queue of the search. */
  private readonly found = new Set<number>();
  private readonly closures = new Set<number>();
  /** The task of each process that has one, which holds the endpoint that the process resumes with. */
  private readonly tasks = new Map<number, number>();
  private readonly words: Int32Array;
  private complete = true;

  constructor(
    private readonly inspector: Inspector,
    private readonly running: number,
    private readonly pc: number,
  ) {
    this.words = inspector.memory.words;
  }

  read(): Heap {
    this.findRoots();
    const objects: Record<number, HeapObject> = {};
    let count = 0;
    for (const address of this.found) {
      if (!this.fits(++count, MOST.objects)) break;
      objects[address] = this.object(address);
    }
    return { roots: this.roots, objects, complete: this.complete };
  }

  private word(address: number): number {
    return this.words[address >> 2];
  }

  private fits(count: number, most: number): boolean {
    this.complete &&= count <= most;
    return count <= most;
  }

  private reach(address: number): number {
    this.found.add(address);
    return address;
  }

  private findRoots(): void {
    const hasRoom = (): boolean => this.fits(this.roots.length + 1, MOST.roots);
    const addThread = (role: Root['role'], frame: number, stack: number): void => {
      this.roots.push({ role, address: this.reach(frame) });
      for (let next = stack; next !== 0 && hasRoom(); next = this.word(next + FRAME.link)) {
        this.roots.push({ role: 'stacked', address: this.reach(next) });
      }
    };
    const addTask = (role: Root['role'], task: number): void => {
      this.tasks.set(this.word(task + TASK.frame), task);
      addThread(role, this.word(task + TASK.frame), this.word(task + TASK.stack));
    };
    addThread('running', this.running, this.word(WORKER.first + WORKER.stack));
    for (let task = this.word(WORKER.first + WORKER.newest); task !== 0 && hasRoom(); ) {
      addTask('ready', task);
      task = this.word(task + TASK.older);
    }
    const sleepers = [this.word(GLOBAL.sleepers)];
    for (const sleeper of sleepers) {
      if (sleeper === 0 || !hasRoom()) continue;
      addTask('sleeping', this.word(sleeper + SLEEPER.task));
      sleepers.push(this.word(sleeper + SLEEPER.left), this.word(sleeper + SLEEPER.right));
    }
  }

  private slot(name: string, address: number): Slot {
    const [payload, tag] = [this.word(address), this.word(address + 4) & 0xff];
    if (tag === TAG.delivery || tag === TAG.record) return { name, text: 'endpoint', target: this.reach(payload) };
    const text = this.inspector.describe(address);
    if (tag === TAG.closure) this.closures.add(payload);
    const points = tag === TAG.closure || (tag === TAG.object && !this.inspector.isValue(payload));
    return points ? { name, text, target: this.reach(payload) } : { name, text };
  }

  private object(address: number): HeapObject {
    switch (this.inspector.kindOf(address)) {
      case KIND.record:
        return this.record(address);
      case KIND.port: {
        const waiting = this.word(address + PORT.waiting);
        const abandoned = waiting === PORT.abandoned;
        return { kind: 'port', abandoned, waiting: waiting === 0 || abandoned ? undefined : this.reach(waiting) };
      }
      case KIND.cell:
        return this.cell(address);
      case KIND.server:
        return this.process('server', address);
      case KIND.affine:
        return this.process('affine', address);
      default:
        return this.process(this.closures.has(address) ? 'closure' : 'process', address);
    }
  }

  private process(kind: ProcessObject['kind'], frame: number): ProcessObject {
    const running = frame === this.running;
    const pc = running ? this.pc : this.word(frame + FRAME.pc);
    const awaited = running ? 0 : this.word(frame + FRAME.slot);
    const callee = running ? this.inspector.calleeAt(pc) : undefined;
    const task = this.tasks.get(frame);
    const registers: Slot[] = [];
    for (const { name, offset, sort } of this.inspector.registersAt(callee ?? pc)) {
      // The awaited register is stale until the process resumes, and a value without a name is part of an expression.
      if (offset === awaited && task === undefined) continue;
      const address = offset === awaited && task ? task + TASK.argument : frame + offset;
      // Only its sort tells what such a register holds, and the number may fill the place of the tag.
      const isBare = sort === 'bool' || sort === 'long' || sort === 'float';
      const slot: Slot = isBare
        ? { name, text: showValue(this.inspector.memory, address, TYPE[sort]) }
        : this.slot(name || '_', address);
      if ((name || slot.target) && this.fits(registers.length + 1, MOST.registers)) registers.push(slot);
    }
    const own = awaited === 0 || task ? '' : this.inspector.ownName(frame);
    return { kind, position: this.inspector.positionAt(pc), own, registers, calling: callee !== undefined };
  }

  private record(address: number): RecordObject {
    const [read, far] = [this.word(address + RECORD.read), this.word(address + RECORD.far)];
    const length = ((this.word(address + RECORD.write) - read) | 0) / 8;
    this.fits(length, MOST.items);
    return {
      kind: 'record',
      queue: this.inspector.itemsOf(address, MOST.items).map((item) => this.slot('', item)),
      length,
      incoming: this.word(address + RECORD.visible) !== read,
      far: far === 0 ? undefined : this.reach(far),
    };
  }

  private cell(address: number): CellObject {
    const state = this.word(address + CELL.state);
    const waiters: number[] = [];
    if (state !== CELL.full && state !== CELL.taken) {
      let task = state;
      do {
        task = this.word(task + TASK.newer);
        waiters.push(this.reach(this.word(task + TASK.frame)));
      } while (task !== state && this.fits(waiters.length + 1, MOST.waiters));
    }
    const content = state === CELL.full ? this.slot('', address + CELL.content) : undefined;
    return { kind: 'cell', references: this.word(address + COUNTED.count), content, waiters };
  }
}
