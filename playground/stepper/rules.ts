import type { Transition } from '../../host/index.ts';
import type { Heap } from '../../host/observe/stepper.ts';

/** What each rule did. `$` stands for the endpoint that it acted on. */
const EXPLANATIONS: Readonly<Record<string, string>> = {
  SCut: 'A cut made a session record. The side that writes first runs, and the other is suspended in the record.',
  'S⊗': 'The send put a message in the queue of $. The writer keeps control.',
  'S⅋': 'The receive took the oldest message from the queue of $.',
  S1: 'The close put ✓ in the queue of $ and ended its process, so the reader takes over.',
  'S⊥': 'The wait took the ✓ from $. That session is over, and its record is freed.',
  'S⊕': 'The selection put a label in the queue of $, and the writer keeps control.',
  'S&': 'The case took a label from the queue of $, and went on with that branch.',
  'S-': 'The process must read on $ next, and nothing has come, so it is suspended and the far side gets its turn.',
  Sfwd: 'The forward merged two records into one, joining their queues, and resumed the reader.',
  'S!': 'The server was put in the queue of $ as a closure that can run many times, and the client takes over.',
  'S?': 'The client took the server from $, and may now call it any number of times.',
  Scall: 'The call started a fresh copy of the server $, on a session of its own.',
  SCutp: 'A concurrent cut made a port. The left side runs, and the right side is a new thread.',
  SMixp: 'The left side runs, and the right side is a new thread.',
  SMix: 'The left side of the par runs, and the right side waits on the stack.',
  Sproc: 'The process went on as the body of a named process, with its arguments.',
  Sμ: 'The writer on $ handed over before it unfolds its recursive type, which keeps the queue short.',
  'S∃': 'A type was sent on $. All that the machine keeps of it is its polarity.',
  'S∀': 'A type was received on $. All that the machine keeps of it is its polarity.',
  Slet: 'A value ended the session on $, so the reader takes over.',
  Sread: 'The value that ends the session on $ was read, and its record is freed.',
  Saffine: 'The rest of the process was put in the queue of $, for the other side to use or discard.',
  Suse: 'The affine session $ was used, which starts its body.',
  Sdiscard: 'The session $ was given up without running, and what only it held is freed.',
  Scell: 'A new cell was put in the queue of $, so its user takes over.',
  Stake: 'The process asked for the content of the cell $. It has it at once, or else waits its turn.',
  Sput: 'The cell $ was filled again. If any processes wait for it, the first of them gets it.',
  Sshare: 'The cell $ is about to have one more user.',
  Ssleep: 'The thread went to sleep, and others may run.',
};

const RECEIVED_CLOSURE =
  'The receive took a closure from the queue of $ and made a record for the new session, whose writing side runs.';

const TURN_AT_PORT =
  'The process must read on $ next, so it went to the port: to leave what it wrote, take what has come, or else wait.';

function isConcurrent(endpoint: string, { roots, objects }: Heap): boolean {
  const running = objects[roots[0].address];
  const held = running.kind === 'process' ? running.registers.find(({ name }) => name === endpoint) : undefined;
  const record = objects[held?.target ?? 0];
  return record?.kind === 'record' && objects[record.far ?? 0]?.kind === 'port';
}

/** A sentence or two, as plain and code parts in turn. `heap` is the one that the transition started from. */
export function explain({ rule, endpoint, queue }: Transition, heap?: Heap): string[] {
  let text = EXPLANATIONS[rule] ?? '';
  if (rule === 'S⅋' && queue?.[0]?.startsWith('clos(')) text = RECEIVED_CLOSURE;
  if (rule === 'S-' && heap && isConcurrent(endpoint, heap)) text = TURN_AT_PORT;
  const [before, after] = text.split('$');
  return after === undefined ? [before] : [before, endpoint || '_', after];
}
