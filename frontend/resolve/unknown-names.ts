import { PRELUDE_NAMES } from '../prelude.ts';
import { nearest, suggest } from '../suggest.ts';
import type { Name } from '../syntax.ts';
import type { Namespace } from './namespace.ts';
import { type LocalSymbol, type Nested, outwards, type TypeVariableSymbol, type UnknownSymbol } from './symbols.ts';

// What to say of a name that means nothing.

export const MOVE_UP = 'move its definition above this one';

const TYPE_WORDS = 'close wait int coint lint colint lbool colbool lstring colstring'.split(' ');
const BARE_ACTIONS = 'close wait affine use discard release drop empty unfold unreachable clltype'.split(' ');

function* textsFrom<Item extends Nested<Item>>(innermost: Item | undefined): Iterable<string> {
  for (const { name } of outwards(innermost)) yield name.text;
}

export function unknownLocal({ text }: Name, innermost: LocalSymbol | undefined, namespace: Namespace): UnknownSymbol {
  const hint = (): string | undefined => {
    if (namespace.processes.has(text)) return `\`${text}\` is a process: call it with \`${text}(...)\``;
    return suggest(text, textsFrom(innermost));
  };
  const meant = (): LocalSymbol | undefined => {
    const near = nearest(text, textsFrom(innermost));
    return [...outwards(innermost)].find(({ name }) => name.text === near);
  };
  return { kind: 'unknown', message: `there is no name \`${text}\` here`, hint, meant };
}

export function unknownType(
  { text }: Name,
  innermost: TypeVariableSymbol | undefined,
  namespace: Namespace,
): UnknownSymbol {
  const hint = (): string | undefined => {
    if (namespace.laterTypes.has(text)) return MOVE_UP;
    return suggest(text, [...textsFrom(innermost), ...namespace.types.keys(), ...TYPE_WORDS]);
  };
  return { kind: 'unknown', message: `there is no type \`${text}\``, hint };
}

/** `group` has the names of the processes that are being defined. */
export function unknownProcess({ text }: Name, group: ReadonlySet<string>, namespace: Namespace): UnknownSymbol {
  if (group.has(text)) {
    return {
      kind: 'unknown',
      message: `\`${text}\` is called in its own definition, which is not recursive`,
      hint: () => 'write `proc rec`, or `proc unsafe_rec` if the recursion does not follow the first parameter',
    };
  }
  const hint = (): string => {
    if (BARE_ACTIONS.includes(text)) return `the action takes no parentheses: \`${text} x\``;
    return suggest(text, [...namespace.processes.keys(), ...PRELUDE_NAMES]) ?? 'define a process before its use';
  };
  return { kind: 'unknown', message: `there is no process \`${text}\``, hint };
}
