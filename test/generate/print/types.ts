import { dual, PARAMETER, type Type, type TypeDefinition } from '../types.ts';
import { type ValueType, within } from '../value-types.ts';
import type { Style } from './style.ts';

const WORDS = {
  close: ['close', 'wait'],
  send: ['send', 'recv'],
  choice: ['choice', 'offer'],
  bang: ['!', '?'],
  affine: ['affine ', 'coaffine '],
  state: ['state ', 'usage '],
  statel: ['statel ', 'usagel '],
  sendty: ['sendty', 'recvty'],
  value: ['', '~'],
  variable: ['', '~'],
  named: ['', '~'],
};

export function valueType(style: Style, type: ValueType): string {
  for (const { kind } of within(type)) style.note(`type ${kind}`);
  return type.text;
}

/** A type as a part of another, in braces unless it is one word. */
function part(style: Style, type: Type): string {
  const text = sessionType(style, type);
  return 'next' in type ? `{${text}}` : text;
}

export function sessionType(style: Style, type: Type): string {
  if (type.dual && ('next' in type || 'arms' in type) && style.uses('~T', 0.1)) return `~${part(style, dual(type))}`;
  const word = WORDS[type.kind][Number(type.dual)];
  switch (type.kind) {
    case 'value':
      if (type.linear) return `${type.dual ? 'co' : ''}l${type.value.text}`;
      return word + valueType(style, type.value);
    case 'send':
      return message(style, type);
    case 'choice': {
      const arms = Object.entries(type.arms).map(([label, arm]) => `|#${label}: ${sessionType(style, arm)}`);
      return `${!type.dual && style.uses('case of', 0.1) ? 'case' : word} of { ${arms.join(' ')} }`;
    }
    case 'sendty':
      return `${word} ${type.variable}; ${following(style, type.next)}`;
    case 'variable':
      return word + type.name;
    case 'named':
      return `${word}${type.definition.name}(${sessionType(style, type.argument)})`;
    case 'close':
      return word;
    default: {
      const { next } = type;
      const holdsServer = type.kind === 'state' && next.kind === 'bang' && next.dual === type.dual;
      return holdsServer && style.uses('state!', 0.7)
        ? `${word.trim()}! ${part(style, next.next)}`
        : word + part(style, next);
    }
  }
}

/** What follows a `;`. A prefix binds more tightly than `*` and `=>`. */
function following(style: Style, type: Type): string {
  const text = sessionType(style, type);
  return /\*|=>/.test(text) ? `{${text}}` : text;
}

function message(style: Style, { payload, next, dual: isReceived }: Type & { kind: 'send' }): string {
  if (isReceived && style.uses('A => B', 0.15)) return `${part(style, dual(payload))} => ${sessionType(style, next)}`;
  if (!isReceived && style.uses('A * B', 0.15)) return `${part(style, payload)} * ${sessionType(style, next)}`;
  const word = isReceived ? 'recv' : style.uses('pair', 0.05) ? 'pair' : 'send';
  return `${word} ${part(style, payload)}; ${following(style, next)}`;
}

export function typeGroup(style: Style, group: readonly TypeDefinition[]): string {
  if (group.length > 1) style.note('mutual types');
  const members = group.map(({ name, body }) => `${name}(${PARAMETER}) { ${sessionType(style, body)} }`);
  return `type ${group[0].body.dual ? 'corec' : 'rec'} ${members.join('\nand ')};;\n`;
}
