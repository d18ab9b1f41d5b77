import {
  bodiesOf,
  type Code,
  choose,
  type Expression,
  incomingEdges,
  type Operation,
  replaceBody,
  type Statement,
  variable,
} from './ir.ts';
import { isApplicationOf, isZero, macro } from './operators.ts';

// The last owner of a tuple takes over the references to its parts, and frees only the tuple's own block.
//
//   xs = [t + 8]; retain(xs); release(t)       xs = [t + 8]; when isUnique(t) then free(t) else (retain(xs); release(t))
//
// That saves a call of the machine. With several workers it also saves two atomic writes to each part, which would take
// the part's line of the cache away from the other cores.

const doing = (effect: Expression): Statement => ({ kind: 'do', operands: [effect] });

/** Where the retains that end a body start. */
function startOfRetains(body: readonly Statement[]): number {
  let start = body.length;
  while (start > 0 && isApplicationOf(body[start - 1].operands[0], 'retain')) start--;
  return start;
}

function retainsPart({ operands: [retain] }: Statement, tuple: Expression, offset: number): boolean {
  const [part] = (retain as Operation).operands;
  const source = part.kind === 'variable' ? part.definition : undefined;
  return isApplicationOf(source, 'load') && source.operands[0] === tuple && source.immediate === offset;
}

/** Adds the release of a tuple to a body. It is dismantled if the body ends by retaining all its counted parts. */
function addRelease(body: Statement[], release: Operation): void {
  const { size, countedOffsets } = release.tuple as NonNullable<Operation['tuple']>;
  const [tuple] = release.operands;
  const retains = body.splice(startOfRetains(body));
  const ofParts = countedOffsets.flatMap((at) => retains.find((retain) => retainsPart(retain, tuple, at)) ?? []);
  if (ofParts.length < countedOffsets.length) return void body.push(...retains, doing(release));
  const test = macro('isUnique', [tuple]);
  const isLast = variable('i32', test);
  body.push(
    // One of the others may be of the same tuple under another name, so they come before the test.
    ...retains.filter((retain) => !ofParts.includes(retain)),
    { kind: 'set', variable: isLast, operands: [test] },
    ...ofParts.map(({ operands: [retain] }) => doing(choose(isZero(isLast), retain))),
    doing(choose(isLast, macro('free', [tuple], size), release)),
  );
}

function dismantleIn(body: Statement[]): void {
  const rewritten: Statement[] = [];
  for (const statement of body) {
    const [effect] = statement.operands;
    if (isApplicationOf(effect, 'releaseValue') && effect.tuple) addRelease(rewritten, effect);
    else rewritten.push(statement);
    for (const inner of bodiesOf(statement)) dismantleIn(inner);
  }
  replaceBody(body, rewritten);
}

export function dismantleTuples(code: Code): void {
  for (const { body } of incomingEdges(code).keys()) dismantleIn(body);
}
