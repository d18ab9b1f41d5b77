import type { Choice, Expression, Statement } from '../ir/ir.ts';

// Which way a branch usually goes. An engine that heeds such hints keeps words in registers along the usual way, and
// saves them only where a rare one calls the machine.

/** Whether the condition usually holds. Undefined if that is not known. */
export type Likelihood = 'likely' | 'unlikely' | undefined;

function callsMachine(expression: Expression | undefined): boolean {
  return expression?.kind === 'operation' && expression.operator.kind === 'machine';
}

/** A choice between inline code and a call of the machine is one between a quick path and the general case. */
export function likelihoodOfChoice({ operands: [, yes, no] }: Choice): Likelihood {
  if (callsMachine(yes) === callsMachine(no)) return undefined;
  return callsMachine(no) ? 'likely' : 'unlikely';
}

export function likelihoodOfIf({ isRare, body }: Statement & { kind: 'if' }): Likelihood {
  return isRare || body.at(-1)?.kind === 'fail' ? 'unlikely' : undefined;
}
