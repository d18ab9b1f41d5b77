import { BOX, KIND, MESSAGES } from '../../layout.ts';
import { CLOSE, FINAL, goesOn, isTerminal, type Key, type Protocol, type Run } from '../analyse/protocol.ts';
import type { Expression, Statement } from '../ir/ir.ts';
import { apply, isZero, kindIs, load } from '../ir/operators.ts';
import { type Messages, messagesOf, type Word } from './known.ts';
import { headerOfRun, packRun } from './objects.ts';
import type { Path } from './path.ts';

// The inverse of materialise.ts for messages: from a word, back to what is known.

function loadRun(path: Path, address: Expression, protocol: Protocol, run: Run): Messages {
  if (run[0] === CLOSE) return messagesOf(protocol, run, []);
  if (run[0] === FINAL) {
    if (!protocol.endsInNumber) return messagesOf(protocol, run, [address]);
    const number = path.let(load(address, BOX.value, protocol.finalWidth));
    path.recycle(address, BOX.size);
    return messagesOf(protocol, run, [number]);
  }
  const { fields, size } = packRun(protocol, run);
  const words = fields.map(({ offset, width }) => path.let(load(address, offset, width)));
  const rest = goesOn(run) ? path.let(load(address, MESSAGES.rest)) : undefined;
  path.recycle(address, size);
  return messagesOf(protocol, run, words, rest);
}

/** Loads the messages that a word is known to be. There is a path for each run whose first message `fits`. */
export function unpack(
  path: Path,
  word: Word,
  protocol: Protocol,
  fits: (key: Key) => boolean,
  use: (path: Path, messages: Messages) => void,
): void {
  const runs = protocol.runs.filter((run) => fits(run[0]));
  const only = runs.length === 1 ? runs[0][0] : undefined;
  if (only === CLOSE) return use(path, messagesOf(protocol, runs[0], []));
  if (only === FINAL && (protocol.isNumber || !protocol.endsInNumber))
    return use(path, messagesOf(protocol, runs[0], [word]));
  const address = path.address(word);
  const take = (taking: Path, run: Run): void => use(taking, loadRun(taking, address, protocol, run));
  const close = runs.find((run) => run[0] === CLOSE);
  if (close) take(path.branch(kindIs(address, KIND.closed)), close);
  const final = runs.find((run) => run[0] === FINAL);
  const stored = runs.filter((run) => !isTerminal(run[0]));
  if (stored.length === 0) return final ? take(path, final) : path.impossible();
  if (final) take(path.branch(isZero(kindIs(address, KIND.messages))), final);
  if (stored.length === 2) take(path.branch(apply('eq', load(address), headerOfRun(protocol, stored[0]))), stored[0]);
  if (stored.length <= 2) return take(path, stored[stored.length - 1]);
  const bodies = protocol.runs.map((): Statement[] => []);
  path.emit({ kind: 'switch', operands: [apply('ushr', load(address), 8)], bodies });
  const wanted = new Set(stored);
  for (const [index, run] of protocol.runs.entries()) {
    if (wanted.has(run)) take(path.fork(bodies[index]), run);
    else path.fork(bodies[index]).impossible();
  }
}
