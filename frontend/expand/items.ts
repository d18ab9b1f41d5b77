import { type Diagnostic, diagnostic } from '../diagnostics.ts';
import { SOURCE_LIMITS } from '../limits.ts';
import type { Source } from '../source.ts';
import { type DefinedNames, type Item, type Name, SyntaxFault } from '../syntax.ts';
import type * as Written from '../written.ts';
import { usual } from './actions.ts';
import { isPlainlyProvided } from './endings.ts';
import { stringValue } from './expressions.ts';
import { ProcessExpander } from './processes.ts';
import { expandParameter, expandType } from './types.ts';

// The written tree to the checker's tree: sugar is expanded, and a statement that cannot stand where it does is found.

export interface Expanded {
  /** One for each written item. */
  readonly items: readonly Item[];
  /** The syntax error of each `broken` item, and the warnings of any other that has some. */
  readonly remarks: ReadonlyMap<Item, readonly Diagnostic[]>;
}

/** `guessHint` is for the syntax errors that have no hint of their own. */
export function expand(
  source: Source,
  written: readonly Written.Item[],
  guessHint?: (text: string, fault: SyntaxFault) => string | undefined,
): Expanded {
  const remarks = new Map<Item, Diagnostic[]>();
  let found: Diagnostic[] = [];
  let warnings = 0;
  const expander = new ProcessExpander((span, message, hint) => {
    if (warnings++ < SOURCE_LIMITS.errors) found.push(diagnostic('warning', source, span, message, { hint }));
  });
  const items = written.map((each) => {
    let item: Item;
    try {
      item = expandItem(each, expander);
    } catch (fault) {
      if (!(fault instanceof SyntaxFault)) throw fault;
      item = { kind: 'broken', names: definedBy(each), start: each.start, end: each.end };
      found = [
        diagnostic('error', source, fault.span, fault.message, { hint: fault.hint ?? guessHint?.(source.text, fault) }),
      ];
    }
    if (found.length > 0) remarks.set(item, found.splice(0));
    return item;
  });
  return { items, remarks };
}

const NO_NAMES: DefinedNames = { types: [], processes: [], functions: [] };

/** The names that an item defines, or `null` if it is broken and those are unknown. */
export function definedBy(item: Item | Written.Item): DefinedNames | null {
  if (item.kind === 'broken') return item.names;
  return 'group' in item ? { ...NO_NAMES, [item.kind]: item.group.map(({ name }): Name => name) } : NO_NAMES;
}

/** Throws a `SyntaxFault` if a statement cannot stand where it does. */
export function expandItem(item: Written.Item, expander: ProcessExpander): Item {
  const { start, end } = item;
  switch (item.kind) {
    case 'types': {
      const group = item.group.map(({ name, parameters, body }) => ({
        name,
        parameters: parameters ?? [],
        body: expandType(body),
      }));
      const recursion = item.recursion && usual<'rec'>(item.recursion);
      return { kind: 'types', isPrivate: item.isPrivate, recursion, group, start, end };
    }
    case 'processes': {
      const group = item.group.map(({ name, typeParameters, linear, unrestricted, body }) => {
        const parameters = linear.map(expandParameter);
        const provided = parameters.filter(isPlainlyProvided).map((parameter) => parameter.name);
        return {
          name,
          typeParameters: typeParameters ?? [],
          linear: parameters,
          unrestricted: unrestricted.map(expandParameter),
          body: expander.providing(provided, body),
        };
      });
      const recursion = item.recursion && usual<'rec'>(item.recursion);
      return { kind: 'processes', isPrivate: item.isPrivate, recursion, group, start, end };
    }
    case 'functions': {
      const group = item.group.map(({ name, typeParameters, parameters, result, body }) => ({
        name,
        typeParameters: typeParameters ?? [],
        parameters: parameters.map(expandParameter),
        result: expandType(result),
        body: expander.expression(body.value),
      }));
      return { kind: 'functions', isPrivate: item.isPrivate, group, start, end };
    }
    case 'include':
      return { kind: 'include', path: stringValue(item.path.text), start, end };
    case 'import':
      return { kind: 'import', path: stringValue(item.path.text), alias: item.alias, start, end };
    case 'run': {
      const word = item.keyword?.text;
      const report = word === 'trace' || word === 'info' ? word : null;
      return { kind: 'run', body: expander.command(item.body), repeat: item.count, report, start, end };
    }
    case 'tracing':
      return { kind: 'tracing', on: Number(item.level.text) > 0, start, end };
    case 'quit':
      return { kind: 'quit', start, end };
    case 'broken':
      throw item.fault;
  }
}
