import { printable } from '../../bytecode-spec/errors.ts';
import type { Source } from '../source.ts';
import { suggest } from '../suggest.ts';
import type { DefinedNames, Name } from '../syntax.ts';
import type { Namespace } from './namespace.ts';
import type { AnySymbol, UnknownSymbol } from './symbols.ts';

// What `module::member` means.

type Kind = keyof DefinedNames;

const NOUNS = { types: 'type', processes: 'process', functions: 'function' } as const;
const KINDS = Object.keys(NOUNS) as Kind[];

/** `name` is the whole of it, and `alias` the part before `::`. */
export function memberNamed(namespace: Namespace, kind: Kind, name: Name, alias: Name, source: Source): AnySymbol {
  const module = namespace.modules.get(alias.text);
  const member = name.text.slice(`${alias.text}::`.length);
  const symbol = module?.find(kind, member);
  if (symbol && !symbol.isPrivate) return symbol;
  if (symbol) {
    const { file, line } = symbol.source.site(symbol.name);
    const hint = (): string => `only its own module can use it; it is defined at ${printable(file)}:${line}`;
    return { kind: 'unknown', message: `the ${NOUNS[kind]} \`${name.text}\` is private`, hint };
  }
  // What could not be read has had its error.
  if ((module ?? namespace).isIncomplete) return { kind: NOUNS[kind], name, source, declaration: undefined };
  return module ? unknownMember(module, kind, alias.text, member) : unknownModule(namespace, alias.text);
}

/** The names of one kind that an importer can use. */
export function publicNames(module: Namespace, kind: Kind): string[] {
  return [...module[kind], ...module.deferred[kind]].flatMap(([text, { isPrivate }]) => (isPrivate ? [] : text));
}

const isPublic = (module: Namespace, kind: Kind, text: string): boolean => publicNames(module, kind).includes(text);

function unknownMember(module: Namespace, kind: Kind, alias: string, member: string): UnknownSymbol {
  const known = (): string[] => publicNames(module, kind).map((text) => `${alias}::${text}`);
  const hint = (): string | undefined => {
    const other = KINDS.find((each) => isPublic(module, each, member));
    if (other) return `\`${alias}::${member}\` is a ${NOUNS[other]}`;
    return suggest(member, publicNames(module, kind), `${alias}::`);
  };
  return { kind: 'unknown', message: `the module \`${alias}\` has no ${NOUNS[kind]} \`${member}\``, hint, known };
}

function unknownModule({ modules }: Namespace, alias: string): UnknownSymbol {
  const hint = (): string =>
    suggest(alias, modules.keys()) ??
    `import it above this: \`import "std/${alias}";;\` from the standard library, or \`import "${alias}.clls";;\``;
  return { kind: 'unknown', message: `there is no module \`${alias}\` here`, hint };
}

/** For a name that is not defined here, the advice to take it from an imported module that has it. */
export function hintFromModules({ modules }: Namespace, kind: Kind, text: string): string | undefined {
  const found = [...modules].find(([, module]) => isPublic(module, kind, text));
  return found && `did you mean \`${found[0]}::${text}\`?`;
}
