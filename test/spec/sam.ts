import assert from 'node:assert/strict';
import type { Cll, Code, Polarity } from './code.ts';
import {
  type Binding,
  type Closure,
  type Endpoint,
  type Environment,
  extend,
  type Item,
  type Process,
  type SessionRecord,
} from './state.ts';

/** The machine of the paper's figure "SAM Transition Rules for the complete CLL", with its sequential mix. */
export class Sam {
  running: Process | undefined;
  readonly heap = new Set<SessionRecord>();
  /** The right sides of mixes, which run when the running process has ended. */
  stack: Process[] = [];
  /** The calls of servers so far. */
  calls = 0;

  constructor(main: Code) {
    this.running = { environment: { names: new Map(), instance: 0 }, code: main };
  }

  /** Makes one transition, and gives the name of its rule. */
  step(): string {
    assert(this.running, 'the machine has ended');
    const { environment: E, code } = this.running;
    return this.transition(E, code as Cll<Code>);
  }

  protected transition(E: Environment, P: Cll<Code>): string {
    switch (P.op) {
      case 'end':
        this.running = this.stack.pop();
        return 'S0';

      case 'mix':
        this.stack.push({ environment: E, code: P.next });
        this.continue(E, P.left);
        return 'SMix';

      case 'cut': {
        const right: Closure = { kind: 'closure', z: P.z, environment: E, code: P.next };
        this.connect(E, P.z, P.polarity, P.left, right, "'");
        return 'SCut';
      }

      case 'fwd': {
        const [negative, positive] = this.isPositive(E, P.polarity) ? [P.y, P.x] : [P.x, P.y];
        const [a, b] = [this.lookup(E, negative), this.endpoint(E, positive)];
        if (a.kind !== 'endpoint') return this.finish(b, a, 'Sfwd');
        if (this.hasUnreadWrites(a)) return this.turn(a);
        const [source, target] = [a.record, b.record];
        assert(target.queue.length === 0 || target.writer === b, 'a positive endpoint has something to read');
        [source.writer, source.reader] = [farEnd(a), farEnd(b)];
        source.reader.record = source;
        source.queue = [...target.queue, ...source.queue];
        this.heap.delete(target);
        this.running = target.suspended;
        return 'Sfwd';
      }

      case 'close':
        return this.finish(this.endpoint(E, P.x), { kind: 'closed' }, 'S1');

      case 'wait':
        return this.readLast(E, P.x, (item) => {
          assert.equal(item.kind, 'closed');
          this.continue(E, P.next);
          return 'S⊥';
        });

      case 'send':
        this.write(this.endpoint(E, P.x), { kind: 'closure', z: P.z, environment: E, code: P.body });
        this.continue(E, P.next);
        return 'S⊗';

      case 'recv':
        return this.read(E, P.x, (item) => {
          this.start(E, P.z, P.polarity, P.next, item);
          return 'S⅋';
        });

      case 'select':
        this.write(this.endpoint(E, P.x), { kind: 'label', label: P.label });
        this.continue(E, P.next);
        return 'S⊕';

      case 'case':
        return this.read(E, P.x, (item) => {
          assert(item.kind === 'label');
          this.continue(E, P.arms[item.label]);
          return 'S&';
        });

      case 'serve':
        return this.finish(this.endpoint(E, P.x), { kind: 'server', z: P.z, environment: E, code: P.body }, 'S!');

      case 'why':
        return this.readLast(E, P.x, (item) => {
          const { name } = this.lookup(E, P.x) as Endpoint;
          this.running = extend(E, P.x, item.kind === 'server' ? { ...item, name } : item, P.next);
          return 'S?';
        });

      case 'call': {
        let server = this.lookup(E, P.x) as Item;
        if (server.kind === 'server')
          server = { ...server, environment: { ...server.environment, instance: ++this.calls } };
        this.start(E, P.z, P.polarity, P.next, server);
        return 'Scall';
      }
    }
  }

  protected continue(environment: Environment, code: Code) {
    this.running = { environment, code };
  }

  protected lookup({ names }: Environment, name: string): Binding {
    return names.get(name) ?? assert.fail(`${name} is not bound`);
  }

  protected endpoint(E: Environment, name: string): Endpoint {
    const binding = this.lookup(E, name);
    assert(binding.kind === 'endpoint' && this.heap.has(binding.record), `${name} is not a live endpoint`);
    return binding;
  }

  protected isPositive(E: Environment, polarity: Polarity): boolean {
    if (typeof polarity === 'boolean') return polarity;
    const type = this.lookup(E, polarity.variable);
    assert(type.kind === 'type');
    return type.positive !== polarity.dual;
  }

  /** A new record between `code`, at `z`, and a closure. The side with the positive endpoint runs. */
  private connect(E: Environment, z: string, polarity: Polarity, code: Code, other: Closure, prime = '') {
    const record = { queue: [] } as unknown as SessionRecord;
    const a: Endpoint = { kind: 'endpoint', name: `${z}#${E.instance}`, record };
    const b: Endpoint = { kind: 'endpoint', name: `${other.z}#${other.environment.instance}${prime}`, record };
    const [P, Q] = [extend(E, z, a, code), extend(other.environment, other.z, b, other.code)];
    const positive = this.isPositive(E, polarity);
    [record.writer, record.reader] = positive ? [a, b] : [b, a];
    [this.running, record.suspended] = positive ? [P, Q] : [Q, P];
    this.heap.add(record);
  }

  /** [S⅋±], [Scall±]. A value stands for a session that has ended with it, so there is nothing to start. */
  protected start(E: Environment, z: string, polarity: Polarity, code: Code, item: Item) {
    if ('code' in item) this.connect(E, z, polarity, code, item);
    else this.running = extend(E, z, item, code);
  }

  protected write(endpoint: Endpoint, item: Item) {
    const { record } = endpoint;
    if (record.queue.length === 0) [record.writer, record.reader] = [endpoint, farEnd(endpoint)];
    assert(record.writer === endpoint, 'a write before everything was read');
    record.queue.push(item);
  }

  /** The last write of a session, after which the reader runs. */
  protected finish(endpoint: Endpoint, item: Item, rule: string): string {
    this.write(endpoint, item);
    [this.running, endpoint.record.suspended] = [endpoint.record.suspended, undefined];
    return rule;
  }

  protected hasUnreadWrites(endpoint: Endpoint) {
    return endpoint.record.queue.length > 0 && endpoint.record.writer === endpoint;
  }

  /** [S-]: the running process and the suspended one change places. */
  protected turn({ record }: Endpoint): string {
    assert(record.suspended, 'there is nobody to hand over to');
    [this.running, record.suspended] = [record.suspended, this.running];
    return 'S-';
  }

  /** Readiness says that this never happens in the paper's calculus. */
  protected onEmptyQueue(_endpoint: Endpoint): string {
    return assert.fail('a read found an empty queue');
  }

  protected read(E: Environment, x: string, then: (item: Item) => string): string {
    const endpoint = this.endpoint(E, x);
    if (this.hasUnreadWrites(endpoint)) return this.turn(endpoint);
    const item = endpoint.record.queue.shift();
    return item ? then(item) : this.onEmptyQueue(endpoint);
  }

  /** Reads what ends a session, and frees its record, unless `x` stands for that item already. */
  protected readLast(E: Environment, x: string, then: (item: Item) => string): string {
    const binding = this.lookup(E, x);
    if (binding.kind !== 'endpoint') return then(binding);
    return this.read(E, x, (item) => {
      assert(binding.record.queue.length === 0 && !binding.record.suspended, 'a session goes on after its end');
      this.heap.delete(binding.record);
      return then(item);
    });
  }
}

const farEnd = (endpoint: Endpoint) => endpoint.record[endpoint.record.writer === endpoint ? 'reader' : 'writer'];
