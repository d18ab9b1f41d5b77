import { NONE } from '../../bytecode-spec/program.ts';
import { BOX, CELL, ERROR, KIND, PORT, TAG } from '../layout.ts';
import { type Body, isComputation, isCounted, isRead, NEGATIVE, POSITIVE, type Step } from '../lower/steps.ts';
import type { Compilation, Specialiser } from './compilation.ts';
import { compute, fail } from './computations.ts';
import {
  arrive,
  awaitMessages,
  deliver,
  enter,
  flush,
  force,
  forward,
  goTo,
  handOn,
  jumpTo,
  LONGEST_TRACE,
  suspend,
  taskPoint,
  yieldToScheduler,
  yieldTurn,
} from './control.ts';
import { interact } from './effects.ts';
import { call, type Expression } from './ir.ts';
import { box, pushWaiting, storeCell, storeOffer, toWord } from './materialise.ts';
import { startOffer } from './offers.ts';
import { CLOSE, type Key, LAST, PAYLOAD, POLARITY, type Protocol } from './protocols.ts';
import { advance, bySign, conclude, last, unstarted } from './stepping.ts';
import type { Trace } from './trace.ts';
import { type Environment, type Item, isWord, type Point, type Value, type Word } from './values.ts';
import { choose, getLocal, LOCALS, load, setLocal, store, wideConstant } from './wasm.ts';

// Runs the program's steps on what is known at compile time, and leaves as code only what depends on the run.
// A method that takes a step gives the step to go on with, or nothing once it has generated all that follows.

/** Writes beyond this many go to the heap. */
const MOST_PENDING = 8;

/** The steps that are no transition of the machine. */
const FREE_STEPS = new Set('if ready retain drop flush rename force yield print println scan read lift'.split(' '));

function expected({ op }: Step): (key: Key) => boolean {
  if (op === 'case') return (key) => key >= 0;
  const wanted = op === 'recv' ? PAYLOAD : op === 'recvty' ? POLARITY : op === 'wait' ? CLOSE : LAST;
  return (key) => key === wanted;
}

export class StepSpecialiser implements Specialiser {
  constructor(private readonly compilation: Compilation) {}

  run(trace: Trace, first: Step): void {
    for (let step: Step | undefined = first; step; ) {
      if (step !== first && trace.length >= LONGEST_TRACE) return jumpTo(this.compilation, trace, step);
      trace.length++;
      trace.fuel.left--;
      trace.site = step.site ?? trace.site;
      this.compilation.allowance--;
      step = this.step(trace, step);
    }
  }

  runAndArrive(trace: Trace, step: Step): void {
    conclude(this.compilation, trace, (path) => this.step(path, step));
  }

  resume(trace: Trace, { step, own, protocol, taken }: Point, value: Value | undefined): void {
    if (!step) return handOn(this.compilation, trace, protocol as Protocol, value as Value);
    if (own !== NONE) trace.environment.set(own, value as Value);
    if (!taken) return arrive(this.compilation, trace, step);
    jumpTo(this.compilation, trace, this.takeContent(trace, step, trace.word(step.args[0])));
  }

  private protocol(name: number): Protocol {
    return this.compilation.protocols.of(name);
  }

  private captured(trace: Trace, { captures }: Body): Environment {
    return new Map(captures.map((name) => [name, trace.get(name)]));
  }

  private step(trace: Trace, step: Step): Step | undefined {
    const { compilation } = this;
    if (isComputation(step.op)) return advance(trace, step, undefined, compute(compilation, trace, step));
    if (!isRead(step.op)) {
      if (!FREE_STEPS.has(step.op)) trace.steps++;
      return this.act(trace, step);
    }
    const value = trace.get(step.args[0]);
    const fits = expected(step);
    if (value.kind !== 'messages') awaitMessages(compilation, trace, step, fits);
    // Generic code merges the states of different types, so an entry may be for messages that never come.
    else if (!fits(value.items[0].key)) trace.emit({ kind: 'trap' });
    else {
      const [item, ...items] = value.items;
      if (!FREE_STEPS.has(step.op)) trace.steps++;
      return this.read(trace, step, item, items.length > 0 ? { ...value, items } : value.rest);
    }
    return undefined;
  }

  /** Ends the process by ending the session on its first operand. */
  private finish(trace: Trace, { args: [x] }: Step, ending: Value): undefined {
    deliver(this.compilation, trace, trace.get(x), this.protocol(x), ending, 'endpoint');
  }

  private write(trace: Trace, step: Step, key: Key, value?: Value): Step | undefined {
    const [x] = step.args;
    const at = this.protocol(x);
    let far = trace.get(x);
    if (far.kind === 'pending' && at.boundary && at.concurrent && isWord(far.far)) {
      flush(this.compilation, trace, x, far, step);
      return undefined;
    }
    if (far.kind === 'pending' && far.items.length >= MOST_PENDING) far = toWord(this.compilation, trace, far);
    const items = [...(far.kind === 'pending' ? far.items : []), { key, at, value }];
    return advance(trace, step, {
      kind: 'pending',
      items,
      far: far.kind === 'pending' ? far.far : far,
      flipped: step.flips,
    });
  }

  private act(trace: Trace, step: Step): Step | undefined {
    const { compilation } = this;
    const { program, heap } = compilation;
    const { op, args, bodies, imm } = step;
    const [x, other] = args;
    switch (op) {
      case 'end': {
        const side = trace.waiting.at(-1);
        trace.waiting = trace.waiting.slice(0, -1);
        if (side) enter(compilation, trace, side);
        else goTo(compilation, trace, compilation.ended);
        return undefined;
      }
      case 'jump': {
        const { parameters, first } = program.routines[imm];
        trace.environment = new Map(parameters.map((name, at) => [name, trace.get(args[at])]));
        arrive(compilation, trace, first);
        return undefined;
      }
      case 'if': {
        const condition = trace.word(x);
        const next = advance(trace, step);
        if (condition.kind === 'constant') return condition.value ? bodies[0].first : next;
        this.run(trace.branch(condition), bodies[0].first);
        return next;
      }
      case 'unreachable':
        fail(compilation, trace, ERROR.unreachable);
        return undefined;
      case 'cut':
        // [SCut]: the side with the positive endpoint runs.
        return bySign(compilation, trace, step, (path, positive) => {
          const { first, own } = bodies[0];
          const inner = this.captured(path, bodies[0]);
          if (positive) return advance(path, step, undefined, unstarted(compilation, first, own, 'reader', inner));
          const next = advance(path, step);
          path.environment = inner.set(own, unstarted(compilation, next, step.dst, 'reader', path.environment));
          return first;
        });
      case 'ccut': {
        const port = trace.let(call('newPort', 0, PORT.window), true);
        return this.split(trace, step, port, true);
      }
      case 'mix':
      case 'fork':
        return this.split(trace, step, undefined, op === 'fork');
      case 'fwd':
        return bySign(
          compilation,
          trace,
          step,
          (path, positive) => void forward(compilation, path, positive ? other : x, positive ? x : other),
        );
      case 'close':
        return this.finish(trace, step, last(compilation, x, CLOSE));
      case 'let':
        return this.finish(trace, step, trace.get(other));
      case 'serve':
      case 'affine':
        return this.finish(
          trace,
          step,
          last(compilation, x, LAST, storeOffer(compilation, trace, step, this.captured(trace, bodies[0]))),
        );
      case 'cell':
      case 'empty': {
        const content = op === 'cell' ? trace.fetch(toWord(compilation, trace, trace.get(other))) : 0;
        const tag = this.protocol(x).content.isNumber ? TAG.value : TAG.object;
        const cell = storeCell(trace, content, tag, op === 'cell' ? CELL.full : CELL.taken);
        return this.finish(trace, step, last(compilation, x, LAST, cell));
      }
      case 'send': {
        const role = step.sign === POSITIVE ? 'writer' : step.sign === NEGATIVE ? 'reader' : 'either';
        const { first, own } = bodies[0];
        return this.write(
          trace,
          step,
          PAYLOAD,
          unstarted(compilation, first, own, role, this.captured(trace, bodies[0])),
        );
      }
      case 'pass':
      case 'sendty':
        return this.write(trace, step, op === 'pass' ? PAYLOAD : POLARITY, trace.get(other));
      case 'select':
        return this.write(trace, step, imm);
      case 'yield':
        return yieldTurn(compilation, trace, step.rest, advance(trace, step, trace.get(x)));
      case 'force':
        return bySign(compilation, trace, step, (path, positive) => {
          const next = advance(path, step, path.get(x));
          return positive ? next : force(compilation, path, step.rest, next, false);
        });
      case 'rename':
        return advance(trace, step, trace.get(x));
      case 'flush': {
        const value = trace.get(x);
        if (value.kind !== 'pending' || !value.items[0].at.concurrent || !isWord(value.far)) return step.next;
        flush(compilation, trace, x, value, step.next as Step);
        return undefined;
      }
      case 'ready': {
        const isNumber = !isCounted(program.sorts[x]);
        const word = isNumber && !this.protocol(step.dst).endsInNumber ? box(trace, trace.word(x)) : trace.get(x);
        return advance(
          trace,
          step,
          undefined,
          program.sorts[step.dst] === 'server' ? word : last(compilation, step.dst, LAST, word),
        );
      }
      case 'call':
        return startOffer(compilation, trace, step, trace.get(x) as Word, step.dst, KIND.server);
      case 'retain':
        // A call that does not take the last reference retains only if it has to.
        if (step.next?.op === 'call' && step.next.args[0] === x) return step.next;
        if (compilation.isReference(x)) trace.do(heap.retain(trace.word(x)));
        return step.next;
      case 'drop':
        for (const name of args) if (compilation.isReference(name)) trace.do(heap.release(trace.word(name)));
        return advance(trace, step);
      case 'discard': {
        const value = trace.get(x);
        const isNumber = value.kind === 'messages' ? this.protocol(x).endsInNumber : this.protocol(x).isNumber;
        if (!isNumber) trace.do(call('release', trace.fetch(toWord(compilation, trace, value))));
        return advance(trace, step);
      }
      default:
        return interact(compilation, trace, step);
    }
  }

  /** Runs the step's body now, and what follows it later: as a thread, or when the body ends or blocks. */
  private split(trace: Trace, step: Step, both: Value | undefined, concurrent: boolean): Step {
    const { compilation } = this;
    const [body] = step.bodies;
    const inner = this.captured(trace, body);
    const next = advance(trace, step, step.rest === NONE ? undefined : both, step.dst === NONE ? undefined : both);
    const rest = suspend(trace, taskPoint(next));
    if (concurrent) {
      pushWaiting(compilation, trace);
      trace.do(call('spawn', trace.fetch(toWord(compilation, trace, rest)), wideConstant(0)));
    } else trace.waiting = [...trace.waiting, rest];
    trace.environment = both ? inner.set(body.own, both) : inner;
    return body.first;
  }

  /** A step that reads `item`, after which its endpoint is `rest`. */
  private read(trace: Trace, step: Step, item: Item, rest: Value | undefined): Step | undefined {
    const { compilation } = this;
    const { heap, program } = compilation;
    const { op, args, dst } = step;
    const { value } = item;
    const word = (): Expression => trace.fetch(value as Word);
    const same = last(compilation, args[0], LAST, value);
    switch (op) {
      case 'case': {
        const body = step.bodies[item.key];
        if (!body) {
          trace.emit({ kind: 'trap' });
          return undefined;
        }
        advance(trace, step);
        trace.environment.set(body.own, rest as Value);
        arrive(compilation, trace, body.first);
        return undefined;
      }
      case 'recv':
        // [S⅋]: a closure with the positive endpoint runs now.
        return bySign(compilation, trace, step, (path, positive) => {
          const next = advance(path, step, rest, value);
          return positive ? next : force(compilation, path, dst, next, true);
        });
      case 'read': {
        if (item.at.endsInNumber || program.sorts[dst] === 'string') return advance(trace, step, undefined, value);
        const number = trace.let(load(word(), BOX.value));
        trace.do(heap.release(word()));
        return advance(trace, step, undefined, number);
      }
      case 'use':
        return startOffer(compilation, trace, step, value as Word, step.rest, KIND.affine);
      case 'lift':
        return advance(trace, step, same);
      case 'take': {
        const busy = trace.coldBranch(heap.replaceUnless(word(), CELL.state, CELL.full, CELL.taken));
        busy.environment.set(args[0], word());
        const waiter = busy.fetch(toWord(compilation, busy, suspend(busy, { ...taskPoint(step), taken: true })));
        yieldToScheduler(compilation, busy, call('awaitCell', word(), waiter));
        return this.takeContent(trace, step, word());
      }
      case 'put':
        trace.do(store(word(), CELL.content, trace.fetch(toWord(compilation, trace, trace.get(args[1])))));
        trace.do(
          choose(
            'void',
            heap.replaceUnless(word(), CELL.state, CELL.taken, CELL.full),
            setLocal(LOCALS.budget, call('passOn', word(), getLocal(LOCALS.budget))),
          ),
        );
        return advance(trace, step, same);
      case 'share':
      case 'sshare':
        trace.do(heap.retain(word()));
        return this.split(trace, step, same, op === 'share');
      default:
        return advance(trace, step, op === 'recvty' ? rest : undefined, value);
    }
  }

  private takeContent(trace: Trace, step: Step, cell: Expression): Step {
    return advance(trace, step, last(this.compilation, step.args[0], LAST, cell), trace.let(load(cell, CELL.content)));
  }
}
