import {
  type Block,
  bodiesOf,
  type Code,
  type Constant,
  destinationOf,
  type Edge,
  type Expression,
  eachStatement,
  HOLE,
  hasEffect,
  incomingEdges,
  replaceBody,
  type Statement,
  type Variable,
} from './ir.ts';

// Replaces a variable that is only another name for a variable or a constant, and removes what nothing reads.
//
//   goto L(0, 7, u)                                    goto L(0)
//   L(i, k, v): j = i; n = j + k; goto L(n, k, v)      L(i): n = i + 7; goto L(n)

type Incoming = ReadonlyMap<Block, readonly Edge[]>;

/** Where each parameter that may be removed gets its words from. */
type Sources = Map<Variable, Expression[]>;

function sourcesOf(incoming: Incoming): Sources {
  const sources: Sources = new Map();
  for (const [{ parameters, isEntry }, edges] of incoming) {
    if (isEntry) continue;
    for (const [at, parameter] of parameters.entries()) {
      const words = edges.map(({ operands }) => operands[at]);
      sources.set(parameter, words);
    }
  }
  return sources;
}

/** Looks through the variables that only name another word. */
function original(word: Expression): Expression {
  let found = word;
  while (found.kind === 'variable' && found.definition && !('operands' in found.definition)) found = found.definition;
  return found;
}

/** Defines each parameter that always gets one constant, even if that goes round a loop. */
function findConstants(sources: Sources): void {
  const values = new Map<Expression, Constant | 'varies'>();
  const receivers = new Map<Expression, Variable[]>();
  const changed: Variable[] = [];
  const give = (parameter: Variable, value: Constant | 'varies'): void => {
    const known = values.get(parameter);
    if (known === 'varies' || (known && value !== 'varies' && Object.is(known.value, value.value))) return;
    values.set(parameter, known ? 'varies' : value);
    changed.push(parameter);
  };
  for (const [parameter, words] of sources) {
    for (const word of words.map(original)) {
      if (word.kind !== 'variable' || !sources.has(word)) {
        give(parameter, word.kind === 'constant' && word !== HOLE ? word : 'varies');
      } else if (!receivers.get(word)?.push(parameter)) receivers.set(word, [parameter]);
    }
  }
  for (const parameter of changed) {
    for (const receiver of receivers.get(parameter) ?? []) give(receiver, values.get(parameter) ?? 'varies');
  }
  for (const parameter of sources.keys()) {
    const value = values.get(parameter);
    if (value !== 'varies') parameter.definition = value;
  }
}

/**
 * Defines each parameter that always gets the same word as an earlier one of its block. It supposes that all are alike,
 * and splits them by what they get until nothing more splits.
 */
function findTwins(incoming: Incoming): void {
  const leaders = new Map<Expression, Variable>();
  const numbers = new Map<Expression, number>();
  const numberOf = (word: Expression): number => {
    const leader = leaders.get(original(word)) ?? original(word);
    return numbers.get(leader) ?? numbers.set(leader, numbers.size).size - 1;
  };
  const places = new Map<Block, number[]>();
  const successors = new Map<Block, Block[]>();
  for (const block of incoming.keys()) {
    const open = block.isEntry ? [] : block.parameters.flatMap(({ definition }, at) => (definition ? [] : at));
    if (open.length < 2) continue;
    places.set(block, open);
    for (const at of open) leaders.set(block.parameters[at], block.parameters[open[0]]);
    const next: Block[] = [];
    eachStatement(block.body, (statement) => next.push(destinationOf(statement) ?? block));
    successors.set(block, [...new Set(next)]);
  }
  const unsettled = new Set(places.keys());
  for (const block of unsettled) {
    unsettled.delete(block);
    const open = places.get(block) ?? [];
    const edges = incoming.get(block) ?? [];
    const keys = open.map(
      (at) => `${numberOf(block.parameters[at])} ${edges.map(({ operands }) => numberOf(operands[at]))}`,
    );
    const firsts = new Map<string, Variable>();
    let hasSplit = false;
    for (const [index, at] of open.entries()) {
      const parameter = block.parameters[at];
      const leader = firsts.get(keys[index]) ?? parameter;
      firsts.set(keys[index], leader);
      hasSplit ||= leaders.get(parameter) !== leader;
      leaders.set(parameter, leader);
    }
    if (hasSplit) for (const next of successors.get(block) ?? []) unsettled.add(next);
  }
  for (const [parameter, leader] of leaders) if (parameter !== leader) (parameter as Variable).definition = leader;
}

/** Gives the variables that something reads, and on the way puts the originals in place of their other names. */
function findRead(incoming: Incoming, sources: Sources): Set<Variable> {
  const read = new Set<Variable>();
  const readAll = (operands: Expression[]): void => {
    for (let at = 0; at < operands.length; at++) {
      const operand = original(operands[at]);
      operands[at] = operand;
      if (operand.kind === 'variable') read.add(operand);
      else if (operand.kind !== 'constant') readAll(operand.operands);
    }
  };
  const visit = (statement: Statement): void => {
    if (statement.kind === 'set') {
      if (hasEffect(statement.operands[0])) read.add(statement.variable);
    } else if (!destinationOf(statement)) readAll(statement.operands);
    // A caller fills the hole whether or not it is ever read, so it needs its place.
    else if (statement.kind === 'bail' && statement.operands.includes(HOLE)) {
      read.add(statement.block.parameters[statement.operands.indexOf(HOLE)]);
    }
  };
  for (const { body } of incoming.keys()) eachStatement(body, visit);
  for (const variable of read) readAll(variable.definition ? [variable.definition] : (sources.get(variable) ?? []));
  return read;
}

function withoutUnread(body: readonly Statement[], read: ReadonlySet<Variable>): Statement[] {
  return body.filter((statement) => {
    for (const inner of bodiesOf(statement)) replaceBody(inner, withoutUnread(inner, read));
    return statement.kind !== 'set' || read.has(statement.variable);
  });
}

export function prune(code: Code): void {
  const incoming = incomingEdges(code);
  const sources = sourcesOf(incoming);
  findConstants(sources);
  findTwins(incoming);
  const read = findRead(incoming, sources);
  for (const [block, edges] of incoming) {
    block.body = withoutUnread(block.body, read);
    if (block.isEntry) continue;
    const kept = block.parameters.flatMap((parameter, at) => (read.has(parameter) ? at : []));
    for (const edge of edges) edge.operands = kept.map((at) => original(edge.operands[at]));
    block.parameters = kept.map((at) => block.parameters[at]);
  }
}
