import { COUNTED, HEAP, WORKER } from '../layout.ts';
import { call, type Expression, type Operand } from './ir.ts';
import {
  atomicAdd,
  atomicLoad,
  binary,
  choose,
  compareExchange,
  getLocal,
  ignore,
  isZero,
  LOCALS,
  load,
  sequence,
  store,
  teeLocal,
} from './wasm.ts';

export interface CompileTarget {
  /** Several workers share the memory. */
  readonly shared: boolean;
  /** The machine is the checked build, whose allocator must see every block. */
  readonly checked: boolean;
}

/** The quick paths of assembly/heap.ts and assembly/state.ts, for compiled code to have inline. */
export class InlineHeap {
  /** The address of the worker's state. It is changed before the code is written for another worker. */
  readonly worker = { kind: 'constant' as const, value: WORKER.first as number };

  constructor(private readonly target: CompileTarget) {}

  private listOf(size: number): number | undefined {
    return this.target.checked || size > HEAP.small ? undefined : WORKER.freeLists + size / 2;
  }

  allocate(size: number): Expression {
    const list = this.listOf(size);
    if (list === undefined) return call('allocateBlock', size);
    const block = getLocal(LOCALS.spare);
    const popped = sequence(store(this.worker, list, load(block)), block);
    return choose('i32', teeLocal(LOCALS.spare, load(this.worker, list)), popped, call('refill', size));
  }

  free(block: Expression, size: number): Expression {
    const list = this.listOf(size);
    if (list === undefined) return call('freeBlock', block, size);
    return sequence(store(block, 0, load(this.worker, list)), store(this.worker, list, block));
  }

  /** Reads a word that another worker may write. */
  peek(base: Expression, offset: number): Expression {
    return this.target.shared ? atomicLoad(base, offset) : load(base, offset);
  }

  retain(object: Expression): Expression {
    if (this.target.shared) return ignore(atomicAdd(object, COUNTED.count, 1));
    return store(object, COUNTED.count, binary('add', load(object, COUNTED.count), 1));
  }

  /** For a string, a server or a box. The last reference is the machine's to free. */
  release(object: Expression): Expression {
    if (this.target.shared) return call('release', object);
    const less = teeLocal(LOCALS.spare, binary('sub', load(object, COUNTED.count), 1));
    return choose('void', isZero(less), call('release', object), store(object, COUNTED.count, getLocal(LOCALS.spare)));
  }

  /** Changes a word if it is `expected`. Gives 0 if it did. */
  replaceUnless(base: Expression, offset: number, expected: number, value: Operand): Expression {
    if (this.target.shared) return binary('ne', compareExchange(base, offset, expected, value), expected);
    return choose('i32', binary('ne', load(base, offset), expected), 1, sequence(store(base, offset, value), 0));
  }
}
