import type { Namespace } from '../resolve/namespace.ts';
import type { Resolution } from '../resolve/resolution.ts';
import { resolveType } from '../resolve/resolve.ts';
import type { TypeSymbol } from '../resolve/symbols.ts';
import type { Source } from '../source.ts';
import type { Item } from '../syntax.ts';
import type { Environment } from './environment.ts';
import { withinLimits } from './limit-errors.ts';
import { expectDistinct, type Log } from './log.ts';
import { checkParameterNames } from './signatures.ts';
import { WrittenTypes } from './written-types.ts';

/** Defines a group of types. Gives what the names in each mean. */
export function defineTypes(
  environment: Environment,
  namespace: Namespace,
  source: Source,
  { recursion, group, isPrivate }: Item & { readonly kind: 'types' },
  log: Log,
): Resolution[] {
  const { types, named } = environment;
  const symbols = group.map((declaration) => namespace.typeSymbol(source, declaration, isPrivate));
  const publish = (symbol: TypeSymbol): unknown => namespace.types.set(symbol.name.text, symbol);
  for (const symbol of symbols) {
    if (recursion) named.declareRecursive(symbol);
    // Without `rec`, a name of the group keeps its earlier meaning until its own definition is over.
    if (recursion || !namespace.types.has(symbol.name.text)) publish(symbol);
  }
  const names = group.map(({ name }) => name);
  log.passes(() => expectDistinct(names, 'type'));

  const bodies = group.map((declaration, at) => {
    const resolution = resolveType(namespace, symbols[at], declaration);
    const written = new WrittenTypes(environment, resolution);
    const define = (): void => {
      checkParameterNames(declaration.parameters, 'type parameter');
      named.define(symbols[at], written.ofDefinition(declaration.body));
    };
    if (!environment.exhausted) withinLimits(environment, log, names[at], define);
    publish(symbols[at]);
    return { resolution, written };
  });

  // These checks unfold the types, so they wait until all of the group have their bodies.
  for (const [at, symbol] of symbols.entries()) {
    const number = named.numberOf(symbol);
    const { body } = types.definitions[number];
    const check = (): void => {
      // A type that has its first action in view cannot unfold to itself.
      if (named.isRecursive(number) && types.node(body).kind === 'named' && !named.missingFrom(body)) types.head(body);
      bodies[at].written.checkCompounds();
    };
    if (!log.failed) withinLimits(environment, log, symbol.name, check);
  }
  if (log.failed) for (const symbol of symbols) named.break(symbol);
  return bodies.map(({ resolution }) => resolution);
}
