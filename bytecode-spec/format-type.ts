import { isValueSort } from './codes.ts';
import { printableName } from './errors.ts';
import { isDual, type Type, type TypeKind, type TypeTable } from './types.ts';

/** The source word for each kind, and for its dual. */
const WORDS: Partial<Record<TypeKind, [string, string]>> = {
  close: ['close', 'wait'],
  int: ['lint', 'colint'],
  bool: ['lbool', 'colbool'],
  string: ['lstring', 'colstring'],
  send: ['send ', 'recv '],
  choice: ['choice of', 'offer of'],
  bang: ['!', '?'],
  affine: ['affine ', 'coaffine '],
  state: ['state ', 'usage '],
  statel: ['statel ', 'usagel '],
  sendty: ['sendty ', 'recvty '],
};

/** A type in source syntax. After `room` constructors, the remainder is left out as `...`. */
export function formatType(types: TypeTable, root: Type, variables: readonly string[] = [], room = 40): string {
  let left = room;
  const format = (type: Type, depth: number): string => {
    if (left-- <= 0) return '...';
    const node = types.node(type);
    const word = WORDS[node.kind]?.[type & 1] ?? '';
    const tilde = isDual(type) ? '~' : '';
    const part = (at: number): string => format(types.part(type, at), depth);
    const list = (each: (at: number) => string): string[] => {
      const items: string[] = [];
      for (let at = 0; at < node.parts.length && left > 0; at++) items.push(each(at));
      return items.length < node.parts.length ? [...items, '...'] : items;
    };
    switch (node.kind) {
      case 'variable':
        return tilde + (variables[node.index] ?? `T${node.index}`);
      case 'bound':
        return `${tilde}X${depth - node.index}`;
      case 'named': {
        const name = printableName(types.definitions[node.index].name) || `type${node.index}`;
        const values = list((at) => format(node.parts[at], depth));
        return tilde + name + (values.length > 0 ? `(${values.join(', ')})` : '');
      }
      case 'long':
      case 'float':
        return tilde + node.kind;
      case 'tuple':
      case 'array':
      case 'map':
        return `${tilde}${node.kind}(${list((at) => formatPart(node.parts[at], depth)).join(', ')})`;
      case 'int':
      case 'bool':
      case 'string':
        return node.index === 1 ? tilde + node.kind : word;
      case 'send': {
        const payload = types.node(node.parts[0]).kind;
        return `${word}${payload === 'send' || payload === 'sendty' ? `{${part(0)}}` : part(0)}; ${part(1)}`;
      }
      case 'choice':
        return `${word} { ${list((at) => `|#${printableName(node.labels[at])}: ${part(at)}`).join(' ')} }`;
      case 'sendty':
        return `${word}X${depth + 1}; ${format(types.part(type, 0), depth + 1)}`;
      default:
        return (node.index === 1 ? 'l' : '') + word + (node.parts.length > 0 ? part(0) : '');
    }
  };
  /** Inside a compound, a scalar goes by its plain name. */
  const formatPart = (type: Type, depth: number): string => {
    const { kind } = types.node(type);
    const text = format(type, depth);
    return isValueSort(kind) && !isDual(type) ? kind : text;
  };
  return format(root, 0);
}
