import type { DefinedSymbol } from '../../frontend/resolve/symbols.ts';
import type { Span } from '../../frontend/source.ts';
import type { Item } from '../../frontend/syntax.ts';
import type * as Written from '../../frontend/written.ts';
import { mendedOf } from '../analysis/examine.ts';
import type { Program } from '../analysis/workspace.ts';
import type { Outlined } from '../answers.ts';
import { rangeOf } from '../positions.ts';
import { SYMBOL_KINDS, signatureOf } from './describe.ts';

/** What the main file of a program defines. */
export function definedSymbols(program: Program): Outlined[] {
  const { source } = program;
  const describe = (symbol: DefinedSymbol, span: Span): Outlined => ({
    ...program.locate(source, span),
    name: symbol.name.text,
    kind: symbol.kind,
    detail: signatureOf(symbol).code,
    nameRange: rangeOf(source, symbol.name),
  });
  const symbolsOf = (item: Item, written: Written.Item | undefined): Outlined[] => {
    if (!('group' in item) || !written || !('group' in written)) return [];
    const kind = SYMBOL_KINDS[item.kind];
    return item.group.flatMap((declaration, at) => {
      const { name } = declaration;
      const span = { start: at === 0 ? item.start : name.start, end: written.group[at].end };
      return name.end > name.start ? describe({ kind, name, source, declaration } as DefinedSymbol, span) : [];
    });
  };
  return program.main.items.flatMap((placed) => {
    const items = mendedOf(program, placed) ?? [{ item: placed.item, written: program.writtenOf(placed) }];
    return items.flatMap(({ item, written }) => symbolsOf(item, written));
  });
}
