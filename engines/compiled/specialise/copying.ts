import type { Step } from '../../lower/steps.ts';
import { weight } from '../analyse/lookahead.ts';
import { TUNING } from '../tuning.ts';
import { countWithin, type Known } from './known.ts';
import type { Path } from './path.ts';

// The policy of what to copy. Where a path comes to code that other paths may reach too, it can go on with a copy of its
// own, or end with a `goto` to a version that it shares with them. A copy still knows the path's constants and has its
// spare frame. Nothing here decides what a program does.

/** The frames that the path still owes the heap: every way out of a copy would have code to store them. */
function owedFrames({ environment, waiting, compilation }: Path): number {
  const isOwed = (origin: Step | undefined): boolean => compilation.fateOf(origin) !== 'fused';
  return (
    waiting.length + countWithin(environment.values(), (known) => known.kind === 'suspended' && isOwed(known.origin))
  );
}

function awaitsCall({ environment, compilation }: Path, step: Step): boolean {
  const isCaller = (known: Known): boolean =>
    known.kind === 'suspended' && compilation.fateOf(known.origin) === 'called';
  return !!compilation.analysis.graph.startingAt(step) && countWithin(environment.values(), isCaller) > 0;
}

const isInFlight = ({ kind }: Known): boolean => kind === 'messages' || kind === 'pending';

/** Counts one more path through a step, and gives the number of earlier ones. */
function countVisit({ compilation: { visits } }: Path, step: Step): number {
  const earlier = visits.get(step) ?? 0;
  visits.set(step, earlier + 1);
  return earlier;
}

/** A `case` whose label is known is no code at all. */
function isResolvedCase({ environment }: Path, { op, args }: Step): boolean {
  return op === 'case' && environment.get(args[0])?.kind === 'messages';
}

/** Whether to copy the code at the start of a routine, a branch or a resumed process. */
export function shouldCopy(path: Path, step: Step): boolean {
  if (path.length >= TUNING.longestPath) return false;
  if (isResolvedCase(path, step)) return true;
  const owed = path.cold ? Infinity : owedFrames(path);
  if (owed > TUNING.owedFrames) return false;
  // A call is made at once, unless it is a procedure's call of itself.
  if (owed > 0 && path.procedure?.first !== step && awaitsCall(path, step)) return false;
  const size = weight(step, TUNING.smallCode + 1);
  const isSmall = size <= TUNING.smallCode;

  // A path that has been here before is in a loop. One more round lets the base case of a recursion go without a frame.
  const rounds = path.trail.filter((passed) => passed === step).length;
  if (rounds > (isSmall && owed === 1 ? 1 : 0)) return false;

  // The way from one switch to the next is the hot path of most programs, and in one block it keeps its frame.
  const hasAllowance = path.compilation.allowance > 0;
  if (path.fuel.left > 0 && hasAllowance && (isSmall || owed === 0)) return true;

  // A copy of a loop's head is its first round, which is worth having apart only to pass messages.
  const isLoopHead = path.compilation.analysis.graph.startingAt(step)?.isLoopHead;
  if (isLoopHead && owed === 0 && countWithin(path.environment.values(), isInFlight) === 0) return false;

  // The first copy may well be the only one. Further ones may add up to one piece of small code.
  const copies = countVisit(path, step);
  return copies === 0 || (hasAllowance && copies * size <= TUNING.smallCode);
}

/**
 * Whether a path in the middle of straight code should end before a step. Paths end only at landmarks, which are the
 * same for all. If each ended after its own count of steps, they would never meet, and each would copy all the rest.
 */
export function shouldEndBefore(path: Path, step: Step): boolean {
  const { analysis, allowance } = path.compilation;
  if (path.length >= 2 * TUNING.longestPath) return true;
  if (!analysis.landmarks.has(step)) return false;
  if (path.length >= TUNING.longestPath) return true;
  if (path.fuel.left > 0 && allowance > 0) return false;
  const earlier = countVisit(path, step);
  return earlier > 0 && (allowance <= 0 || earlier * (path.environment.size + 1) > TUNING.landmarkVariables);
}
