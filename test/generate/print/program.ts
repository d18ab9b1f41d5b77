import type { Binder, Definition, ProcessGroup, Term } from '../terms.ts';
import { isCopyable } from '../types.ts';
import { functionGroup } from './expressions.ts';
import type { Item } from './files.ts';
import { header, ProcessPrinter } from './processes.ts';
import type { Style } from './style.ts';
import { sessionType, typeGroup } from './types.ts';

function definition(style: Style, { name, variables, overValues, linear, servers, body }: Definition): string {
  if (variables.length > 0) style.note(overValues ? '<value A>' : 'a generic process');
  const typed = (each: Binder) => `${each.name}: ${sessionType(style, each.type)}`;
  const generic = variables.map((each) => (overValues ? `value ${each}` : each));
  const names = [
    ...servers.map((each) => [each, false] as const),
    ...linear.map((each) => [each, isCopyable(each.type)] as const),
  ];
  const scope = style.declare(
    undefined,
    names.map(([each, isValue]) => ({ name: each.name, isValue })),
  );
  const code = new ProcessPrinter(style).indented(body, scope, { margin: '' });
  return `${header(name, generic, linear.map(typed), servers.map(typed))} {${code}}`;
}

function processGroup(style: Style, { recursion, members }: ProcessGroup): string {
  if (recursion === 'rec') style.note('proc rec');
  const word = recursion === 'unsafe_rec' && style.uses('gen_rec', 0.2) ? 'gen_rec' : recursion;
  return `proc ${word ? `${word} ` : ''}${members.map((each) => definition(style, each)).join('\nand ')};;\n`;
}

/** The source of a term, as a list of its definitions. None needs a later one, and the last is `main`. */
export function printItems(style: Style, { types, functions, processes, main }: Term): Item[] {
  const entry = { name: 'main', variables: [], linear: [], servers: [], body: main };
  const groups = [...processes.filter(({ members }) => members.length > 0), { recursion: undefined, members: [entry] }];
  const item = (kind: Item['kind'], members: readonly { name: string }[], text: string): Item => {
    return { kind, names: members.map(({ name }) => name), text };
  };
  return [
    ...types.map((group) => item('type', group, typeGroup(style, group))),
    ...functions.map((group) => item('function', group, functionGroup(style, group))),
    ...groups.map((group) => item('process', group.members, processGroup(style, group))),
  ];
}
