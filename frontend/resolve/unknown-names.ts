import { FORMS } from '../parse/keywords.ts';
import { PRELUDE_NAMES } from '../prelude.ts';
import { nearest, suggest } from '../suggest.ts';
import type { Name } from '../syntax.ts';
import { BUILT_IN_ACTIONS, BUILT_IN_FUNCTIONS, BUILT_IN_TYPES, isBuiltInFunction } from './built-ins.ts';
import { adviceFor, FOREIGN_FUNCTIONS, FOREIGN_NAMES, FOREIGN_PROCESSES, FOREIGN_TYPES } from './foreign-words.ts';
import { hintFromModules } from './members.ts';
import type { Namespace } from './namespace.ts';
import { type LocalSymbol, type Nested, outwards, type TypeVariableSymbol, type UnknownSymbol } from './symbols.ts';

// What to say of a name that means nothing.

export const MOVE_UP = 'move its definition above this one';

export const TYPE_WORDS = 'close wait int coint lint colint lbool colbool lstring colstring'.split(' ');

function* textsFrom<Item extends Nested<Item>>(innermost: Item | undefined): Iterable<string> {
  for (const { name } of outwards(innermost)) yield name.text;
}

const isFunction = (text: string, { functions }: Namespace): boolean => functions.has(text) || isBuiltInFunction(text);

export function unknownLocal({ text }: Name, innermost: LocalSymbol | undefined, namespace: Namespace): UnknownSymbol {
  const known = (): Iterable<string> => textsFrom(innermost);
  const hint = (): string | undefined => {
    if (namespace.processes.has(text)) return `\`${text}\` is a process: call it with \`${text}(...)\``;
    const near = suggest(text, known());
    if (near || !isFunction(text, namespace)) return adviceFor(text, FOREIGN_NAMES) ?? near;
    return `\`${text}\` is a function: call it with \`${text}(...)\`; only a server can be passed around`;
  };
  const meant = (): LocalSymbol | undefined => {
    const near = nearest(text, known());
    return [...outwards(innermost)].find(({ name }) => name.text === near);
  };
  return { kind: 'unknown', message: `there is no name \`${text}\` here`, hint, meant, known };
}

export function unknownType(
  { text }: Name,
  innermost: TypeVariableSymbol | undefined,
  namespace: Namespace,
): UnknownSymbol {
  const known = (): string[] => [...textsFrom(innermost), ...namespace.types.keys(), ...BUILT_IN_TYPES, ...TYPE_WORDS];
  const hint = (): string | undefined => {
    if (namespace.laterTypes.has(text)) return MOVE_UP;
    return hintFromModules(namespace, 'types', text) ?? adviceFor(text, FOREIGN_TYPES) ?? suggest(text, known());
  };
  return { kind: 'unknown', message: `there is no type \`${text}\``, hint, known };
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
  if (FORMS.get(text) === 'print') {
    const hint = (): string => `join several with \`+\`, as in \`${text}("x = " + x)\``;
    return { kind: 'unknown', message: `\`${text}\` takes one value`, hint };
  }
  const known = (): string[] => [...namespace.processes.keys(), ...PRELUDE_NAMES, ...BUILT_IN_ACTIONS];
  const hint = (): string => {
    if (FORMS.get(text) === 'bare') return `the action takes no parentheses: \`${text} x\``;
    if (isFunction(text, namespace)) {
      const uses = `name its value, as in \`let y = ${text}(...); ...\`, or print it: \`println(${text}(...)); ()\``;
      return `\`${text}\` is a function, which changes nothing; ${uses}`;
    }
    if (namespace.isInText('processes', text)) return `${MOVE_UP}, or join the two with \`and\` in one \`proc rec\``;
    const advice = hintFromModules(namespace, 'processes', text) ?? adviceFor(text, FOREIGN_PROCESSES);
    return advice ?? suggest(text, known()) ?? 'define a process before its use';
  };
  return { kind: 'unknown', message: `there is no process \`${text}\``, hint, known };
}

export function unknownFunction({ text }: Name, isLocal: boolean, namespace: Namespace): UnknownSymbol {
  const known = (): string[] => [...namespace.functions.keys(), ...Object.keys(BUILT_IN_FUNCTIONS)];
  const hint = (): string => {
    if (isLocal)
      return `for an element of \`${text}\`, write \`${text}[i]\`; a server is called by a process, with \`call\``;
    if (namespace.processes.has(text)) return `\`${text}\` is a process, and an expression can call only a \`fun\``;
    if (namespace.isInText('functions', text)) return `${MOVE_UP}, or join the two with \`and\``;
    const advice = hintFromModules(namespace, 'functions', text) ?? adviceFor(text, FOREIGN_FUNCTIONS);
    return advice ?? suggest(text, known()) ?? 'define it with `fun`, before its use';
  };
  return { kind: 'unknown', message: `there is no function \`${text}\``, hint, known };
}
