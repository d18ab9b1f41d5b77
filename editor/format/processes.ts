import { builders } from 'prettier/doc';
import type { Closure, Payload, Sequence, Statement, StatementOf } from '../../frontend/written.ts';
import type { Doc } from './comments.ts';
import type { Cursor } from './cursor.ts';
import { printArguments, printExpression, printIteration, printLocal, printValue } from './expressions.ts';
import { arms, braced, narrow, separated, unbroken, WIDTHS } from './layout.ts';
import { printAnnotation, printBinder, printParameter, printType } from './types.ts';

const { breakParent, group, indent } = builders;

/** The statements that have a process in braces. Each gets a line to itself. */
const COMPOUND = new Set<Statement['kind']>(['case', 'letc', 'cut', 'par', 'if', 'iterate', 'loop']);

/** A short process may stand on one line. Any other breaks the group around it, and has a line for each statement. */
export function printSequence(at: Cursor, { statements }: Sequence): Doc {
  let hadLines = false;
  const separator = (): Doc => {
    const semicolon = at.token(';');
    hadLines ||= at.isBeforeLineEnd();
    return [semicolon, at.step()];
  };
  const most = statements.length > 1 ? WIDTHS.steps : WIDTHS.line;
  const doc = narrow(at, most, () => separated(statements, (statement) => printStatement(at, statement), separator));
  // On one line, a remark on the last statement would seem to be on them all.
  const hasRemark = hadLines && at.isBeforeRemark();
  return hasRemark || statements.some(({ kind }) => COMPOUND.has(kind)) ? [doc, breakParent] : doc;
}

function printBranch(at: Cursor, body: Sequence): Doc {
  return braced(at, () => printSequence(at, body));
}

/** A space, and a process in braces. */
export function printBlock(at: Cursor, body: Sequence): Doc {
  return [at.space(), group(printBranch(at, body))];
}

function printStatement(at: Cursor, statement: Statement): Doc {
  switch (statement.kind) {
    case 'nothing':
      return [at.token('('), at.token(')')];
    case 'select':
      return [at.word(`#${statement.label.text}`), at.token(statement.subject.text)];
    case 'serve':
      return [at.token('!'), at.token(statement.subject.text), unbroken(at, '()', [statement.binder], printBinder)];
    case 'why':
      return [at.token('?'), at.token(statement.subject.text)];
    case 'arrow-recv':
      return [at.token(statement.subject.text), at.infix('->'), printBinder(at, statement.binder)];
    case 'arrow-send':
      return printArrowSend(at, statement);
    case 'invoke':
      return [
        at.token(statement.callee.text),
        unbroken(at, '<>', statement.types, printType),
        printArguments(at, statement.linear, statement.unrestricted),
      ];
    case 'if':
      return group(printIf(at, statement));
    case 'cut':
    case 'par':
      return group(narrow(at, WIDTHS.branches, () => [at.word(statement.keyword.text), printSides(at, statement)]));
    default:
      return [at.token(statement.keyword.text), printAfterKeyword(at, statement)];
  }
}

type Simple = Exclude<Extract<Statement, { keyword: unknown }>, { kind: 'if' | 'cut' | 'par' }>;

function printAfterKeyword(at: Cursor, statement: Simple): Doc {
  switch (statement.kind) {
    case 'print':
      if (!statement.value) return [at.token('('), at.token(')')];
      return statement.value.kind === 'group' ? printExpression(at, statement.value) : printValue(at, statement.value);
    case 'scan':
      return unbroken(at, '()', [statement.binder], printBinder);
    case 'sleep':
      return printValue(at, statement.duration);
    case 'continue':
      return statement.value ? printValue(at, statement.value) : '';
    case 'letc':
      return [at.space(), printBinder(at, statement.binder), printBlock(at, statement.body)];
    case 'local':
      return [at.space(), printLocal(at, statement.local)];
    case 'loop':
      return [at.space(), printIteration(at, statement.iteration), printBlock(at, statement.body)];
    case 'iterate':
      return [
        [at.space(), printParameter(at, statement.input), at.infix('to'), at.word(statement.output.text)],
        printArguments(at, [statement.seed, statement.result], [statement.count]),
        printBlock(at, statement.body),
      ];
    default:
      return [at.space(), at.token(statement.subject.text), printAfterSubject(at, statement)];
  }
}

function printAfterSubject(at: Cursor, action: Extract<Simple, { subject: unknown }>): Doc {
  switch (action.kind) {
    case 'bare':
      return '';
    case 'write':
      return printPayload(at, action.payload);
    case 'read':
      return unbroken(at, '()', [action.binder], printBinder);
    case 'forward':
      return [at.space(), at.token(action.other.text)];
    case 'provide':
      return printValue(at, action.value);
    case 'sendty':
      return unbroken(at, '()', [action.type], printType);
    case 'recvty':
      return [at.token('('), at.token(action.variable.text), at.token(')')];
    case 'case':
      return [at.space(), arms(at, action.arms, (body) => indent([at.line(), printSequence(at, body)])), breakParent];
  }
}

/** `y. P`, with the binder on the line of the opening bracket. */
function printClosure(at: Cursor, { binder, body }: Closure): Doc {
  return [printBinder(at, binder), at.token('.'), indent([at.line(), printSequence(at, body)])];
}

function printPayload(at: Cursor, payload: Payload): Doc {
  if (payload.kind !== 'closure') return printArguments(at, [payload]);
  return group([at.token('('), printClosure(at, payload), at.softline(), at.token(')')]);
}

function printArrowSend(at: Cursor, { subject, type, payload }: StatementOf<'arrow-send'>): Doc {
  const arrow = [at.token(subject.text), printAnnotation(at, type), at.space(), at.token('<-')];
  if (payload.kind !== 'closure') return [arrow, printValue(at, payload)];
  return [arrow, at.space(), group([at.word('{'), printClosure(at, payload), at.line(), at.token('}')])];
}

/** All of its blocks are on one line, or none is. */
function printIf(at: Cursor, { arms, otherwise }: StatementOf<'if'>): Doc {
  const printArm = ({ condition, hasThen, body, hasElse }: (typeof arms)[number]): Doc => [
    [at.word('if'), printExpression(at, condition), hasThen ? at.infix('then') : at.space()],
    printBranch(at, body),
    hasElse ? [at.space(), at.token('else')] : '',
  ];
  return narrow(at, WIDTHS.branches, () => [
    separated(arms, printArm, () => at.space()),
    otherwise ? [at.space(), printBranch(at, otherwise)] : '',
    arms.length > 1 ? breakParent : '',
  ]);
}

/** When broken, `|x: T|` or `||` has a line to itself between two sides. */
function printSides(at: Cursor, statement: StatementOf<'cut' | 'par'>): Doc {
  const printBars = (index: number): Doc => [
    at.token('|'),
    statement.kind === 'cut' ? printBinder(at, statement.binders[index]) : '',
    at.token('|'),
  ];
  const printSide = (side: Sequence, index: number): Doc => [
    index > 0 ? [at.step(), printBars(index - 1), at.step()] : '',
    group(printSequence(at, side)),
  ];
  const subject = statement.kind === 'par' && statement.subject ? at.word(statement.subject.text) : '';
  return [subject, braced(at, () => statement.sides.map(printSide))];
}
