import { builders } from 'prettier/doc';
import type { Binder, Parameter, Type, TypePrefix } from '../../frontend/written.ts';
import type { Doc } from './comments.ts';
import type { Cursor } from './cursor.ts';
import { arms, braced, bracketed, chain, unbroken } from './layout.ts';

const { group, indent } = builders;

/** Whether it has a `;` of its own, as `send A; B` has. */
const hasSteps = (type: Type): boolean => type.kind === 'prefixed' && type.prefixes.some(({ kind }) => kind !== 'word');

/** A type that starts in the middle of a line. */
export function printType(at: Cursor, type: Type, isDefined = false): Doc {
  const doc = printProtocol(at, type, isDefined);
  return hasSteps(type) ? indent(doc) : doc;
}

/** What follows the name in a definition. */
export function printDefinedType(at: Cursor, type: Type): Doc {
  if (type.kind === 'group') return group(braced(at, () => printProtocol(at, type.type, true)));
  return printType(at, type, true);
}

/** `: T`, if there is one. */
export function printAnnotation(at: Cursor, type: Type | null): Doc {
  return type ? [at.word(':'), printType(at, type)] : '';
}

export function printBinder(at: Cursor, { name, annotation }: Binder): Doc {
  return [at.token(name.text), printAnnotation(at, annotation)];
}

export function printParameter(at: Cursor, { name, type }: Parameter): Doc {
  return [at.token(name.text), printAnnotation(at, type)];
}

/** A choice that `isDefined` by a name has a line for each arm. One in a signature has that only if it is too long. */
function printProtocol(at: Cursor, type: Type, isDefined: boolean): Doc {
  switch (type.kind) {
    case 'constant':
      return at.token(type.word);
    case 'name':
      return [at.token(type.name.text), unbroken(at, '()', type.args, printType)];
    case 'group':
      return bracketed(at, '{}', () => printProtocol(at, type.type, isDefined));
    case 'infix':
      return chain(at, type, printType);
    case 'prefixed':
      return group([type.prefixes.map((prefix) => printPrefix(at, prefix)), printProtocol(at, type.rest, isDefined)]);
    case 'choice': {
      const doc = [at.word(type.keyword), arms(at, type.arms, (body) => printArmBody(at, body, isDefined))];
      return group(doc, { shouldBreak: isDefined && type.arms.length > 1 });
    }
  }
}

function printArmBody(at: Cursor, body: Type, isDefined: boolean): Doc {
  if (hasSteps(body)) return indent([at.line(), printProtocol(at, body, isDefined)]);
  return [at.space(), printProtocol(at, body, isDefined)];
}

function printPrefix(at: Cursor, prefix: TypePrefix): Doc {
  switch (prefix.kind) {
    case 'word':
      return '~!?'.includes(prefix.word) ? at.token(prefix.word) : at.word(prefix.word);
    case 'message':
      return [at.word(prefix.word), printType(at, prefix.payload), at.token(';'), at.step()];
    case 'binder':
      return [at.word(prefix.word), at.token(prefix.binder.text), at.token(';'), at.step()];
  }
}
