import assert from 'node:assert/strict';
import type { Pattern } from '../generate/expression-terms.ts';
import type { Term } from '../generate/terms.ts';
import type { Code, CoreProgram } from './code.ts';
import { elaborate } from './elaborate.ts';
import { Evaluator, type Lookup, match } from './evaluate.ts';
import { Sam } from './sam.ts';
import { type Binding, type Cell, type Endpoint, type Environment, extend, type Item, type Process } from './state.ts';
import { Failure, show, Undecided, type Value } from './values.ts';

/** The SAM with what CLASS adds: values, named processes, generics, affinity and cells. */
export class ClassSam extends Sam {
  /** All that it has printed, and the part of that on standard error. */
  output = '';
  errors = '';
  /** The processes that a `put` has woken. The latest runs first, once the stack is empty. */
  private readonly woken: Process[] = [];
  /** Each sleeper with the stack that waits behind it. They all sleep for no time, so they wake in order. */
  private readonly sleepers: Process[][] = [];
  private blocked = 0;

  constructor(
    private readonly program: CoreProgram,
    private readonly evaluator: Evaluator,
  ) {
    super(program.main);
  }

  override step(): string {
    this.evaluator.charge(1);
    const rule = super.step();
    this.running ??= this.stack.pop() ?? this.woken.pop();
    if (!this.running) {
      this.stack = this.sleepers.shift() ?? [];
      this.running = this.stack.pop();
    }
    assert(this.running || this.blocked === 0, 'deadlock');
    return rule;
  }

  /** The writer has yielded, and goes on now. */
  protected override onEmptyQueue(endpoint: Endpoint): string {
    return this.turn(endpoint);
  }

  protected override transition(E: Environment, P: Code): string {
    const bind = (name: string, binding: Binding, next: Code, rule: string) => {
      this.running = extend(E, name, binding, next);
      return rule;
    };
    const go = (next: Code, rule: string) => {
      this.continue(E, next);
      return rule;
    };
    const value = (name: string): Value => {
      const binding = this.lookup(E, name);
      assert(binding.kind === 'value', `${name} is not a value`);
      return binding.value;
    };
    const take = (pattern: Pattern, whole: Value, next: Code) => {
      const parts = match(pattern, whole).map(([name, part]) => [name, { kind: 'value', value: part }] as const);
      this.continue({ ...E, names: new Map([...E.names, ...parts]) }, next);
      return '';
    };
    const withCell = (x: string, then: (cell: Cell, after: (next: Code) => Process) => string) =>
      this.readLast(E, x, (cell) => {
        assert(cell.kind === 'cell');
        return then(cell, (next) => extend(E, x, cell, next));
      });

    switch (P.op) {
      case 'force': {
        const x = this.lookup(E, P.x);
        this.continue(E, P.next);
        return x.kind === 'endpoint' && this.hasUnreadWrites(x) && !this.isPositive(E, P.polarity) ? this.turn(x) : '';
      }

      case 'yield':
        this.continue(E, P.next);
        this.turn(this.endpoint(E, P.x));
        return 'Sμ';

      case 'read':
        return this.readLast(E, P.x, (item) => bind(P.x, item, P.next, 'Sread'));

      case 'later':
        return go(P.code(), '');

      case 'compute': {
        const lookup: Lookup = (name, place) => value(P.answers.get(place) ?? name);
        return bind(P.z, { kind: 'value', value: this.evaluator.evaluate(P.value, lookup) }, P.next, '');
      }

      case 'match':
        return take(P.pattern, value(P.y), P.next);

      case 'items': {
        const items = this.evaluator.items(value(P.over), P.upTo && value(P.upTo));
        return bind(P.z, { kind: 'value', value: [...items] }, P.next, '');
      }

      case 'item': {
        const items = value(P.y) as Value[];
        return P.at < items.length ? take(P.pattern, items[P.at], P.left) : go(P.next, '');
      }

      case 'scan':
        return bind(P.z, { kind: 'value', value: this.evaluator.input.scan(P.unit) }, P.next, '');

      case 'print': {
        const text = show(value(P.y)) + (P.newline ? '\n' : '');
        this.evaluator.charge(text.length >> 3);
        this.output += text;
        if (P.isError) this.errors += text;
        return go(P.next, '');
      }

      case 'fail':
        throw new Failure(P.kind, P.y && show(value(P.y)));

      case 'if':
        return go(value(P.y) ? P.left : P.next, '');

      case 'sleep':
        this.sleepers.push([...this.stack, { environment: E, code: P.next }]);
        [this.running, this.stack] = [undefined, []];
        return 'Ssleep';

      case 'pass':
        this.write(this.endpoint(E, P.x), this.lookup(E, P.y) as Item);
        return go(P.next, 'S⊗');

      case 'let':
        return this.finish(this.endpoint(E, P.x), this.lookup(E, P.y) as Item, 'Slet');

      case 'sendty':
        this.write(this.endpoint(E, P.x), { kind: 'type', positive: this.isPositive(E, P.polarity) });
        return go(P.next, 'S∃');

      case 'recvty':
        return this.read(E, P.x, (type) => bind(P.z, type, P.next, 'S∀'));

      case 'invoke': {
        const { variables, parameters, body } = this.program.procedures.get(P.callee) ?? assert.fail(P.callee);
        const names = new Map<string, Binding>(parameters.map((name, at) => [name, this.lookup(E, P.names[at])]));
        for (const [at, name] of variables.entries()) {
          names.set(name, { kind: 'type', positive: this.isPositive(E, P.polarities[at]) });
        }
        this.continue({ ...E, names }, body);
        return 'Sproc';
      }

      case 'affine':
        // All that it holds catches up first, so that a discard has nothing left to run.
        for (const [name, held] of E.names) {
          const holds = name !== P.x && P.mentioned.has(name) && held.kind === 'endpoint';
          if (holds && this.hasUnreadWrites(held)) return this.turn(held);
        }
        return this.finish(this.endpoint(E, P.x), { kind: 'affine', z: P.x, environment: E, code: P.body }, 'Saffine');

      case 'use':
        return this.readLast(E, P.x, (item) => {
          this.start(E, P.x, P.polarity, P.next, item);
          return 'Suse';
        });

      case 'cell': {
        const content = P.y === undefined ? undefined : this.lookup(E, P.y);
        return this.finish(this.endpoint(E, P.x), { kind: 'cell', content, waiters: [] }, 'Scell');
      }

      case 'take':
        return withCell(P.x, (cell, after) => {
          const taking = (content: Binding) => extend(after(P.next).environment, P.z, content, P.next);
          this.running = cell.content && taking(cell.content);
          if (!cell.content) cell.waiters.push(taking);
          this.blocked += Number(!cell.content);
          cell.content = undefined;
          return 'Stake';
        });

      case 'put':
        return withCell(P.x, (cell, after) => {
          const waiter = cell.waiters.shift();
          if (waiter) this.woken.push(waiter(this.lookup(E, P.y)));
          else cell.content = this.lookup(E, P.y);
          this.blocked -= Number(!!waiter);
          this.running = after(P.next);
          return 'Sput';
        });

      case 'share':
        return withCell(P.x, (_, after) => {
          this.stack.push(after(P.next));
          this.running = after(P.left);
          return 'Sshare';
        });

      default:
        return super.transition(E, P);
    }
  }
}

/** What a program prints, and how it ends. The message of an error has the `quoted` text. */
export interface Specified {
  readonly output: string;
  readonly errors: string;
  readonly ending: 'finished' | Failure['kind'];
  readonly quoted: string;
}

/** Gives nothing where the specification is `Undecided`. */
export function specified(term: Term): Specified | undefined {
  const machine = new ClassSam(elaborate(term), new Evaluator(term));
  let failure: Failure | undefined;
  try {
    while (machine.running) machine.step();
  } catch (error) {
    if (error instanceof Undecided) return undefined;
    if (!(error instanceof Failure)) throw error;
    failure = error;
  }
  const { output, errors } = machine;
  return { output, errors, ending: failure?.kind ?? 'finished', quoted: failure?.quoted ?? '' };
}
