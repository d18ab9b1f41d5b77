import type { Environment } from '../../frontend/check/environment.ts';
import { dual, type Type } from '../../frontend/type-tools.ts';
import type { Examined } from '../analysis/examine.ts';
import { inWrittenOrder } from './labels.ts';
import { besides, block, enclose, followedBy, headed, type Lines } from './lines.ts';
import { freshName, type Move, movesOf, type State } from './moves.ts';

// Writes a process that follows the protocols of some endpoints to their ends. From
//
//     in: offer of { |#End: wait |#Next: recv ~int; ~Numbers }, out: lint
//
// it makes
//
//     case in of { |#End: wait in; let out 0 |#Next: recv in(n); sum(in, out) }
//
// It reads before it writes, sends the simplest value of each type, and selects a label that leads out of a loop. Where
// a protocol comes round again it calls the process itself, and if that cannot be, it writes `unreachable`.

export interface Endpoint extends State {
  readonly name: string;
  /** The states that it, or the session that it came from, has been in. */
  readonly past: readonly Type[];
  /** Whether it came from an action on the first parameter, so that `proc rec` may recur on it. */
  readonly descends: boolean;
  readonly isFirstParameter?: boolean;
}

/** Gives a call of the process that is being written, if one takes `endpoint`, and the endpoints that it leaves. */
export type Recur = (endpoint: Endpoint, all: readonly Endpoint[]) => { call: string; left: Endpoint[] } | undefined;

const MOST_STATEMENTS = 120;
const MOST_DEPTH = 40;

/** After these, the process may hold no other linear name. */
const ALONE = new Set(['let', 'serve', 'affine', 'cell', 'empty', 'fwd']);

const SCALARS: Record<string, { name: string; literal: string }> = {
  int: { name: 'n', literal: '0' },
  long: { name: 'n', literal: '0' },
  float: { name: 'number', literal: '0.0' },
  bool: { name: 'flag', literal: 'false' },
  string: { name: 'text', literal: '""' },
};

export class SkeletonWriter {
  private readonly environment: Environment;
  private statements = 0;
  private depth = 0;

  /** `taken` has the names that a new one must not hide. */
  constructor(
    private readonly examined: Examined,
    private taken: readonly string[],
    private readonly recur: Recur,
  ) {
    this.environment = examined.environment;
  }

  /** A process that finishes all these endpoints. */
  finish(endpoints: readonly Endpoint[]): Lines {
    const linear = endpoints.filter(({ type }) => !this.environment.isCopyableValue(type));
    if (linear.length === 0) return ['()'];
    const { taken } = this;
    this.depth++;
    const lines = this.step(linear);
    this.depth--;
    this.taken = taken;
    return lines;
  }

  /** The endpoint after one of its moves. */
  after(endpoint: Endpoint, { action, next }: Move): Endpoint {
    const past = [...endpoint.past, this.environment.types.head(endpoint.type)];
    const descends = endpoint.descends || (!!endpoint.isFirstParameter && action !== 'take' && action !== 'put');
    return { ...endpoint, ...next, past, descends };
  }

  private step(endpoints: readonly Endpoint[]): Lines {
    const { types } = this.environment;
    const others = (one: Endpoint): Endpoint[] => endpoints.filter((other) => other !== one);
    const hasRoom = ++this.statements < MOST_STATEMENTS && this.depth < MOST_DEPTH;
    const fresh = endpoints.filter(({ type, past }) => !past.includes(types.head(type)));
    const able = hasRoom
      ? fresh.filter((each) => endpoints.length === 1 || !ALONE.has(this.moves(each)[0].action))
      : [];

    const reader = able.find(({ type }) => types.isPositive(type) === false);
    if (reader) return this.act(reader, others(reader));
    for (const endpoint of endpoints) {
      const recursion = fresh.includes(endpoint) ? undefined : this.recur(endpoint, endpoints);
      if (recursion) return this.beforeRest(recursion.call, recursion.left);
    }
    if (able.length > 0) return this.act(able[0], others(able[0]));

    const [first] = endpoints;
    const partner = others(first).find(({ type }) => this.environment.equality.equal(type, dual(first.type)));
    if (!partner && endpoints.length === 1) return [`${this.wayToDrop(first)} ${first.name}`];
    const left = partner ? [`fwd ${first.name} ${partner.name}`] : this.finish([first]);
    const rest = others(first).filter((other) => other !== partner);
    return rest.length === 0 ? left : besides(left, this.finish(rest));
  }

  private wayToDrop(endpoint: Endpoint): string {
    const [last] = this.moves(endpoint).filter(({ action }) => action === 'discard' || action === 'release');
    return last?.action ?? 'unreachable';
  }

  private moves(state: State): readonly Move[] {
    return inWrittenOrder(this.examined.program, movesOf(this.environment, state));
  }

  /** An action that may end its process, and also may stand before the rest. */
  private beforeRest(action: string, rest: readonly Endpoint[]): Lines {
    const lines = this.finish(rest);
    return lines[0] === '()' ? [action] : followedBy([action], lines);
  }

  private act(endpoint: Endpoint, rest: readonly Endpoint[]): Lines {
    const { name } = endpoint;
    const moves = this.moves(endpoint);
    const [move] = moves;
    const { action, payload = 0 } = move;
    const advanced = this.after(endpoint, move);
    const goOn = (statement: Lines, ...first: Endpoint[]): Lines =>
      followedBy(statement, this.finish([...first, ...rest]));
    switch (action) {
      case 'close':
        return this.beforeRest(`close ${name}`, rest);
      case 'wait':
        return goOn([`wait ${name}`]);
      case 'read':
        return this.isReadable(payload) ? goOn([`println(${name})`]) : this.giveUp(endpoint, rest);
      case 'let': {
        const value = this.literal(payload);
        return value ? [`let ${name} ${value}`] : this.giveUp(endpoint, rest);
      }
      case 'send': {
        const given = rest.find(({ type }) => this.isOpaque(type) && type === dual(payload));
        if (!given) return goOn(enclose(`send ${name}(`, this.provide(advanced, payload), ')'), advanced);
        return followedBy(
          [`send ${name}(${given.name})`],
          this.finish([advanced, ...rest.filter((each) => each !== given)]),
        );
      }
      case 'recv': {
        const received = this.bind(advanced, payload);
        return goOn([`recv ${name}(${received.name})`], received, advanced);
      }
      case 'select': {
        const chosen = moves.find(({ next }) => next && !this.leadsTo(next, advanced.past)) ?? move;
        return goOn([`#${chosen.label} ${name}`], this.after(endpoint, chosen));
      }
      case 'case':
        return block(`case ${name} of`, this.branches(endpoint, moves, rest));
      case 'serve':
      case 'call': {
        const session = this.bind(advanced, advanced.type);
        return goOn([`${action === 'serve' ? '!' : 'call '}${name}(${session.name})`], session);
      }
      case 'affine':
      case 'use':
        return goOn([`${action} ${name}`], advanced);
      case 'take': {
        const content = this.bind(advanced, payload).name;
        const statements = followedBy([`take ${name}(${content})`], [`put ${name}(${content})`]);
        return followedBy(statements, this.beforeRest(`release ${name}`, rest));
      }
      case 'cell':
        return enclose(`cell ${name}(`, this.content(advanced, payload), ')');
      case 'put':
        return goOn(enclose(`put ${name}(`, this.content(advanced, payload), ')'), advanced);
      case 'sendty': {
        const { types, values } = this.environment;
        const type = types.open(types.head(endpoint.type), values.scalars.int);
        return goOn([`sendty ${name}(int)`], { ...advanced, type, variables: endpoint.variables });
      }
      case 'recvty': {
        // The other endpoints must not take the same number for a variable of theirs.
        const shared = rest.map((each) => ({ ...each, variables: advanced.variables }));
        return followedBy([`recvty ${name}(${this.newName('T')})`], this.finish([advanced, ...shared]));
      }
      case 'empty':
        return [`empty ${name}`];
      default:
        return this.giveUp(endpoint, rest);
    }
  }

  /** The branches of a `case` for some of its labels. */
  branches(endpoint: Endpoint, moves: readonly Move[], rest: readonly Endpoint[]): Lines {
    return moves.flatMap((move) => headed(`| #${move.label}:`, this.finish([this.after(endpoint, move), ...rest])));
  }

  private giveUp({ name }: Endpoint, rest: readonly Endpoint[]): Lines {
    const action = `unreachable ${name}`;
    return rest.length === 0 ? [action] : besides([action], this.finish(rest));
  }

  private newName(base: string): string {
    const name = freshName(base, this.taken);
    this.taken = [...this.taken, name];
    return name;
  }

  /** A new endpoint that an action on `parent` makes. */
  private bind(parent: Endpoint, type: Type): Endpoint {
    const { types, values } = this.environment;
    const value = values.of(this.environment.afterUses(type) & ~1);
    const base = value === undefined ? 'session' : (SCALARS[types.node(value).kind]?.name ?? 'value');
    return { ...parent, name: this.newName(base), type, isFirstParameter: false };
  }

  /** What provides a session of a type: a value, or else a closure. */
  private provide(parent: Endpoint, type: Type): Lines {
    const value = this.literal(type);
    if (value) return [value];
    const own = this.bind(parent, type);
    return headed(`${own.name}.`, this.finish([own]));
  }

  /** A cell holds an affine session. That `affine` is not written if its content can be given up as it is. */
  private content(parent: Endpoint, held: Type): Lines {
    const { environment } = this;
    const isLeftOut = environment.isDisposable(dual(held)) && !environment.named.startsUnfolding(held);
    return this.provide(parent, isLeftOut || this.literal(held) ? held : environment.types.make('affine', [held]));
  }

  /** The simplest value of a type, if it is that of a value and has a literal. */
  private literal(type: Type): string | undefined {
    const { types, values } = this.environment;
    const value = values.of(type);
    if (value === undefined) return undefined;
    const { kind, parts } = types.node(value);
    if (kind === 'array' || kind === 'map') return kind === 'array' ? '[]' : '[:]';
    if (kind !== 'tuple') return SCALARS[kind]?.literal;
    const literals = parts.map((part) => this.literal(part));
    return literals.includes(undefined) ? undefined : `(${literals.join(', ')})`;
  }

  private isReadable(type: Type): boolean {
    const { values } = this.environment;
    return (values.of(type) ?? values.of(dual(type))) !== undefined;
  }

  private isOpaque(type: Type): boolean {
    return this.environment.types.isPositive(type) === undefined;
  }

  /** Whether a protocol can soon get from a state to one of `targets`. */
  private leadsTo(start: State, targets: readonly Type[]): boolean {
    const { types } = this.environment;
    const reached = new Map([[types.head(start.type), start]]);
    for (const [head, state] of reached) {
      if (targets.includes(head) || reached.size > MOST_STATEMENTS) return true;
      for (const { next } of movesOf(this.environment, state)) if (next) reached.set(types.head(next.type), next);
    }
    return false;
  }
}
