import { builders } from 'prettier/doc';
import type { Name, TypeParameter } from '../../frontend/syntax.ts';
import type { FunctionDeclaration, Item, ProcessDeclaration, TypeDeclaration } from '../../frontend/written.ts';
import type { Doc } from './comments.ts';
import type { Cursor } from './cursor.ts';
import { printBraced } from './expressions.ts';
import { argumentList, type Print, separated, unbroken } from './layout.ts';
import { printBlock, printSequence } from './processes.ts';
import { printAnnotation, printDefinedType, printParameter } from './types.ts';

const { group, indent } = builders;

/** A whole file, or one up to the `;;` after `quit`. */
export function printItems(at: Cursor, items: readonly Item[]): Doc {
  if (items.length === 0) return at.endOfFile();
  const start = at.startOfFile();
  const all = separated(
    items,
    (item) => [printItem(at, item), at.token(';;')],
    () => at.newline(),
  );
  return [start, all, items.at(-1)?.kind === 'quit' ? '' : at.endOfFile()];
}

function printItem(at: Cursor, item: Item): Doc {
  switch (item.kind) {
    case 'types':
      return printDefinitions(at, 'type', item, printTypeDeclaration);
    case 'processes':
      return printDefinitions(at, 'proc', item, printProcessDeclaration);
    case 'functions':
      return printDefinitions(at, 'fun', item, printFunctionDeclaration);
    case 'include':
      return [at.word('include'), at.token(item.path.text)];
    case 'import':
      return [
        at.word('import'),
        at.token(item.path.text),
        item.alias ? [at.infix('as'), printName(at, item.alias)] : '',
      ];
    case 'run': {
      const words = [optionalWord(at, item.keyword), optionalWord(at, item.count)];
      const body = group(printSequence(at, item.body));
      return [words, item.keyword && item.body.statements.length > 1 ? indent(body) : body];
    }
    case 'tracing':
      return [at.word('trace'), at.token(item.level.text)];
    case 'quit':
      return at.token('quit');
    case 'broken':
      throw item.fault;
  }
}

const printName = (at: Cursor, { text }: Name): Doc => at.token(text);

const optionalWord = (at: Cursor, word: Name | null): Doc => (word ? at.word(word.text) : '');

/** Each `and` starts a line. */
function printDefinitions<Declaration>(
  at: Cursor,
  keyword: string,
  item: { isPrivate: boolean; recursion: Name | null; group: readonly Declaration[] },
  print: Print<Declaration>,
): Doc {
  const words = [item.isPrivate ? at.word('private') : '', at.word(keyword), optionalWord(at, item.recursion)];
  const declarations = separated(
    item.group,
    (declaration) => print(at, declaration),
    () => [at.newline(), at.word('and')],
  );
  return [words, declarations];
}

function printTypeDeclaration(at: Cursor, { name, parameters, body }: TypeDeclaration): Doc {
  return [at.token(name.text), unbroken(at, '()', parameters, printName), at.space(), printDefinedType(at, body)];
}

function printTypeParameter(at: Cursor, { text, isValue }: TypeParameter): Doc {
  return [isValue ? at.word('value') : '', at.token(text)];
}

function printProcessDeclaration(at: Cursor, declaration: ProcessDeclaration): Doc {
  return [
    at.token(declaration.name.text),
    unbroken(at, '<>', declaration.typeParameters, printTypeParameter),
    argumentList(at, declaration.linear, declaration.unrestricted, printParameter),
    printBlock(at, declaration.body),
  ];
}

function printFunctionDeclaration(at: Cursor, declaration: FunctionDeclaration): Doc {
  return [
    at.token(declaration.name.text),
    unbroken(at, '<>', declaration.typeParameters, printTypeParameter),
    argumentList(at, declaration.parameters, [], printParameter),
    printAnnotation(at, declaration.result),
    at.space(),
    printBraced(at, declaration.body),
  ];
}
