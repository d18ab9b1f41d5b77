import { copyOf } from './copy.ts';
import {
  type Block,
  block,
  bodiesOf,
  type Code,
  choose,
  type Expression,
  hasEffect,
  type Procedure,
  type Resume,
  type Statement,
  type Target,
  type Variable,
  variable,
  type Width,
} from './ir.ts';
import { apply, BUDGET, isApplicationOf, load } from './operators.ts';

// A RELAY is a `resume` by which an entry passes control to another frame like its own, with its own frame as the far
// side. That is how a message goes along a chain of processes. An entry whose relay does nothing but compute and update
// the frame gets a RELAY LOOP: a procedure that goes from link to link for as long as each would only relay.
//
//   entry E(frame, far, v): next = [frame + 4]; [frame + 4] = far; resume (next, frame, v + 1) at E or F
//   procedure R(frame, far, v): next = [frame + 4]; if [next] is no E: return frame, far, v
//                               [frame + 4] = far; goto R(next, frame, v + 1)
//
// A function so small is optimised at once, and has the registers to itself. It also GUESSES that the next frame is as far
// on as this one was from the last, which holds for a chain that was built link by link. The processor then goes on with
// the guess, and need not wait for the load that checks it.

/** The target of a statement that is a relay of `entry`. `frame` is the entry's own, or that of a copy of it. */
function relayTarget(statement: Statement, entry: Block, frame: Expression): Target | undefined {
  if (statement.kind !== 'resume' || statement.operands[1] !== frame) return undefined;
  return statement.targets?.find((target) => target.block === entry);
}

const when = (condition: Expression, body: Statement[]): Statement => ({
  kind: 'if',
  operands: [condition],
  body,
});

function named(definition: Expression): [Variable, Statement] {
  const made = variable('i32', definition);
  return [made, { kind: 'set', variable: made, operands: [definition] }];
}

const widthsOf = ({ parameters }: Block): Width[] => parameters.map(({ width }) => width);

const COMPARISONS: Partial<Record<string, (a: number, b: number) => boolean>> = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  above: (a, b) => a > b,
};

/** The value of a condition, if that follows from the kind of the object at `address`. */
function valueAt(condition: Expression, address: Expression, kind: number): number | undefined {
  if (condition.kind === 'variable') return undefined;
  if (condition.kind === 'constant') return Number(condition.value);
  if (isApplicationOf(condition, 'loadByte')) {
    return condition.operands[0] === address && condition.immediate === 0 ? kind : undefined;
  }
  const [a, b, c] = (condition.operands as Expression[]).map((operand) => valueAt(operand, address, kind));
  if (a === undefined) return undefined;
  if (condition.kind === 'choice') return a ? b : c;
  const compare = COMPARISONS[condition.operator.name];
  return compare && b !== undefined ? Number(compare(a, b)) : undefined;
}

/** Makes a relay loop of a copy of an entry. It may stop only before it has changed a frame, so its stores come last. */
class RelayLoop {
  /** It works out the stride, and the loop comes back to it whenever a guess is wrong. */
  readonly start: Block;
  readonly loop: Block;
  private readonly frame: Expression;
  /** How far this frame is from the last. */
  private readonly stride = variable('i32');

  constructor(private readonly entry: Block) {
    this.loop = { ...copyOf(entry), title: 'links', code: undefined, isEntry: false };
    this.loop.parameters.push(this.stride);
    this.frame = this.loop.parameters[0];
    this.start = block('relay', entry.site, widthsOf(entry));
    const [frame, previous] = this.start.parameters;
    const [stride, setStride] = named(apply('sub', frame, previous));
    const operands = [...this.start.parameters, stride];
    this.start.body = [setStride, { kind: 'goto', block: this.loop, operands, steps: 0 }];
  }

  /** What is left of a body when all but its relays stop the loop. Undefined if it has none. */
  slice(body: readonly Statement[], earlierStores: readonly Statement[] = []): Statement[] | undefined {
    const [kept, stores] = [[] as Statement[], [...earlierStores]];
    let hasRelay = false;
    for (const statement of body) {
      const [operand] = statement.operands;
      const target = relayTarget(statement, this.entry, this.frame);
      if (target) {
        // The test of the next frame's header does the work of any test of its kind.
        const isNeeded = ({ kind, operands }: Statement): boolean =>
          hasRelay || kind !== 'if' || valueAt(operands[0], operand, target.header & 0xff) !== 0;
        return [...kept.filter(isNeeded), ...this.relay(statement as Resume, target, stores)];
      }
      if (isApplicationOf(operand, 'store') && operand.operands[0] === this.frame) stores.push(statement);
      else if (!operand || hasEffect(operand) || (stores.length > 0 && this.readsFrame(operand))) break;
      else if (statement.kind === 'set') kept.push(statement);
      else if (statement.kind === 'if') {
        const inner = this.slice(statement.body, stores);
        hasRelay ||= inner !== undefined;
        kept.push(when(operand, inner ?? [this.stop()]));
      } else break;
    }
    return hasRelay ? [...kept, this.stop()] : undefined;
  }

  private readsFrame(expression: Expression): boolean {
    return expression === this.frame || ('operands' in expression && expression.operands.some(this.readsFrame, this));
  }

  private stop(): Statement {
    return { kind: 'return', operands: this.loop.parameters.slice(0, -1), steps: 0 };
  }

  private relay({ operands: [next, ...others], steps }: Resume, { header }: Target, stores: Statement[]): Statement[] {
    const goOn = (to: Block, operands: Expression[]): Statement[] => [
      when(apply('ne', load(operands[0]), header), [this.stop()]),
      when(apply('le', BUDGET, 0), [this.stop()]),
      ...stores,
      { kind: 'goto', block: to, operands, steps },
    ];
    const [guess, setGuess] = named(apply('add', this.frame, this.stride));
    const ifWrong = when(apply('ne', next, guess), goOn(this.start, [next, ...others]));
    return [setGuess, ifWrong, ...goOn(this.loop, [guess, ...others, this.stride])];
  }
}

/** A call costs more than a few links do, so a relay makes it only between two others like itself. */
function callAtRelays(body: Statement[], entry: Block, procedure: Procedure): void {
  for (const statement of body) for (const inner of bodiesOf(statement)) callAtRelays(inner, entry, procedure);
  const [frame, previous] = entry.parameters;
  const relay = body[body.length - 1];
  const target = relayTarget(relay, entry, frame);
  if (!target || relay.kind !== 'resume') return;
  const { operands, steps } = relay;
  const results = procedure.results.map((width) => variable(width));
  const isLong = choose(apply('eq', load(operands[0]), target.header), apply('eq', load(previous), load(frame)), 0);
  const looping = when(isLong, [
    { kind: 'call', procedure, operands: [...operands], results, unwinding: [], steps },
    { ...relay, operands: [...results], targets: [target], steps: 0 },
  ]);
  body.splice(-1, 0, looping);
}

function hasRelay(body: readonly Statement[], entry: Block): boolean {
  const isRelay = (statement: Statement): boolean => relayTarget(statement, entry, entry.parameters[0]) !== undefined;
  return body.some((statement) => (statement.kind === 'if' ? hasRelay(statement.body, entry) : isRelay(statement)));
}

export function addRelayLoops({ entries }: Code): void {
  for (const entry of entries) {
    if (!hasRelay(entry.body, entry)) continue;
    const relays = new RelayLoop(entry);
    const body = relays.slice(relays.loop.body);
    if (!body) continue;
    relays.loop.body = body;
    callAtRelays(entry.body, entry, { start: relays.start, results: widthsOf(entry) });
  }
}
