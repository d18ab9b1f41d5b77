import type { Binder, ParameterSyntax, TypeAtom, TypePrefix, TypeSyntax } from '../syntax.ts';
import type * as Written from '../written.ts';

export function expandType(type: Written.Type): TypeSyntax {
  const { start, end } = type;
  if (type.kind === 'infix') {
    // `A * B => C` is two prefixes of `C`.
    const operands = type.operands.map(expandType);
    const { prefixes, atom } = operands[type.operators.length];
    const infixes = type.operators.map(
      ({ text }, at): TypePrefix => ({ kind: text === '*' ? 'send' : 'function', payload: operands[at] }),
    );
    return { prefixes: [...infixes, ...prefixes], atom, start, end };
  }
  if (type.kind === 'prefixed') {
    return { prefixes: type.prefixes.map(expandPrefix), atom: expandAtom(type.rest), start, end };
  }
  return { prefixes: [], atom: expandAtom(type), start, end };
}

function expandPrefix(prefix: Written.TypePrefix): TypePrefix {
  const { word } = prefix;
  switch (prefix.kind) {
    case 'message':
      return { kind: word === 'recv' ? word : 'send', payload: expandType(prefix.payload) };
    case 'binder':
      return { kind: word === 'recvty' ? word : 'sendty', binder: prefix.binder };
    case 'word':
      return { kind: 'word', word };
  }
}

function expandAtom(type: Written.Type): TypeAtom {
  switch (type.kind) {
    case 'constant':
      return { kind: 'constant', word: type.word };
    case 'name':
      return { kind: 'name', name: type.name, args: type.args?.map(expandType) ?? [] };
    case 'choice': {
      const arms = type.arms.map(({ label, body }) => ({ label, type: expandType(body) }));
      return { kind: type.keyword === 'offer' ? 'offer' : 'choice', arms };
    }
    default:
      return { kind: 'group', type: expandType(type.kind === 'group' ? type.type : type) };
  }
}

export function expandBinder({ name, annotation }: Written.Binder): Binder {
  return { name, annotation: annotation && expandType(annotation) };
}

export function expandParameter({ name, type }: Written.Parameter): ParameterSyntax {
  return { name, type: expandType(type) };
}
