import { isRead, type Lowered, mayUpdate, type Step, type StepOp } from '../../lower/steps.ts';
import { TUNING } from '../tuning.ts';
import type { Flow } from './flow.ts';
import { isSilent } from './lookahead.ts';
import { PAYLOAD, type Protocol, type Run } from './protocol.ts';

// A reader is QUIET for some messages if all that it does with them is to compute, and to wait for more: an object that is
// told to change its state. Nobody can tell when it gets them, so it may get them at once.

/** On a value, these pass no control. */
const UNWRAPS = new Set<StepOp>(['read', 'why', 'call', 'force', 'rename']);

export class QuietReaders {
  private readonly known = new Map<Protocol, Map<string, boolean>>();

  constructor(
    private readonly program: Lowered,
    private readonly flow: Flow,
  ) {}

  /** Whether every process that may be blocked at a state is quiet for the messages. */
  allAt(state: Protocol, messages: Run): boolean {
    const known = this.known.get(state) ?? new Map<string, boolean>();
    const key = String(messages);
    if (!known.has(key)) {
      const areQuiet = this.flow.readsAt(state).every((step) => this.isQuiet(step, step.args[0], messages));
      this.known.set(state, known.set(key, areQuiet));
    }
    return known.get(key) as boolean;
  }

  /** The same for the process that goes on at `first`, and reads on `own`. */
  isQuiet(first: Step, own: number, messages: Run): boolean {
    const { program, flow } = this;
    const constants = new Map<number, number>();
    let left: number = TUNING.lookahead;
    const search = (from: Step | undefined, endpoint: number, unread: Run): boolean => {
      for (let step = from; step && left-- > 0; step = step.next) {
        const { op, args, bodies } = step;
        if (op === 'jump') {
          const callee = program.routines[step.imm];
          return search(callee.first, callee.parameters[args.indexOf(endpoint)], unread);
        }
        if (args[0] === endpoint && (isRead(op) || op === 'rename')) {
          const [key, ...rest] = unread;
          if (op === 'rename') return search(step.next, step.rest, unread);
          if (key === undefined) return true;
          if (op === 'case') return search(bodies[key]?.first, bodies[key]?.own, rest);
          return op === 'recv' && key === PAYLOAD && flow.of(step.dst).isValue && search(step.next, step.rest, rest);
        }
        // An update that ran early might find its value still shared, and copy it.
        if (mayUpdate(step)) return false;
        const goesOn =
          op === 'if'
            ? search(bodies[0].first, endpoint, unread)
            : isSilent(step, constants) || (UNWRAPS.has(op) && flow.of(args[0]).isValue);
        if (!goesOn) return false;
      }
      return false;
    };
    return search(first, own, messages);
  }
}
