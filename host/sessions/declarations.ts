import { printable } from '../../bytecode-spec/errors.ts';
import type { Module } from '../../bytecode-spec/program.ts';
import { dual, isDual, type Type } from '../../bytecode-spec/types.ts';
import type { DataType } from './data.ts';
import {
  type Data,
  isDisposable,
  isOffer,
  OBSTACLES,
  Protocol,
  type Side,
  type State,
  statesFrom,
} from './protocol.ts';
import { directionOf } from './streams.ts';

const HEADER = `// Written by \`samvm types\`. Each interface is JavaScript's end of a session, at one point of its protocol.

import type * as samvm from 'samvm/runtime';
`;

const COMMON = `export interface Held extends Pick<samvm.Endpoint, 'type' | 'leave' | typeof Symbol.dispose> {}
export interface Close extends Held { close(): void }
export interface Wait extends Held { wait(): Promise<void> }
export interface Write<Value> extends Held { write(value: Value): void }
export interface Read<Value> extends Held { read(): Promise<Value> }
declare const chosen: unique symbol;
/** A session of a type that the program has chosen. It can only be given back. */
export interface Opaque<Variable> extends Held { readonly [chosen]: Variable }
`;

/** The names that the file uses for other things. Those of type variables are kept apart by their shape. */
const RESERVED = `Program Promise Omit Pick Symbol Held Close Wait Write Read Opaque Label Map ReadonlyMap Iterable
  AsyncIterable AsyncGenerator Int8Array Uint8Array Int16Array Uint16Array Int32Array Uint32Array Float32Array Float64Array
  BigInt64Array`.split(/\s+/);

/** The names that CLASS allows for a parameter, and TypeScript not for the item of a tuple. */
const KEYWORDS = `break case catch class const continue debugger default delete do else enum export extends finally for if
  in instanceof return super switch throw try var while with`;
const isLabel = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name) && !KEYWORDS.split(/\s+/).includes(name);

const SCALAR_TYPES = { int: 'number', bool: 'boolean', string: 'string', long: 'bigint', float: 'number' };

const INTEGER_ARRAYS = 'Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array';
const TYPED_ARRAYS: Partial<Record<DataType['kind'], string>> = {
  int: INTEGER_ARRAYS,
  long: 'BigInt64Array',
  float: `Float64Array | Float32Array | ${INTEGER_ARRAYS}`,
};

const literal = (text: string): string => printable(JSON.stringify(text));
const comment = (text: string): string => `/** ${text.replaceAll('*/', '* /')} */`;
const variables = (numbers: readonly number[]): string =>
  numbers.length > 0 ? `<${numbers.map((number) => `T${number}`).join(', ')}>` : '';

/** The type of a value. One that JavaScript gives may also be read-only, or a typed array. */
function valueType({ kind, parts, variable }: DataType, isGiven: boolean): string {
  const inside = parts.map((part) => valueType(part, isGiven));
  if (kind === 'foreign') return `T${variable}`;
  if (kind === 'map') return `${isGiven ? 'Readonly' : ''}Map<${inside.join(', ')}>`;
  if (kind === 'tuple') return `${isGiven ? 'readonly ' : ''}[${inside.join(', ')}]`;
  if (kind !== 'array') return SCALAR_TYPES[kind];
  if (!isGiven) return `${inside[0]}[]`;
  const element = /^readonly /.test(inside[0]) ? `(${inside[0]})` : inside[0];
  return [`readonly ${element}[]`, TYPED_ARRAYS[parts[0].kind] ?? []].flat().join(' | ');
}

const dataType = ({ step, data }: State): string => valueType((data as Data).type, step === 'write');
/** A string is iterable too, but provides no stream. */
const iterable = (item: string): string => `(Iterable<${item}> & object) | AsyncIterable<${item}>`;
const union = (types: readonly string[]): string => [...new Set(types)].join(' | ');

/** A name from a file may be any text. */
const pascal = (text: string): string =>
  text
    .split(/[^A-Za-z0-9]+/)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('');

class Declarations {
  /** A `Map` also iterates over what is added meanwhile, so this is the list of work too. */
  private readonly names = new Map<State, string>();
  private readonly itemNames = new Map<State, string>();
  private readonly aliases: string[] = [];
  private readonly counts = new Map<string, number>();

  constructor(private readonly protocol: Protocol) {}

  /** One signature of `start`. */
  start(name: string, process: number, sides: readonly Side[]): string {
    const tuple = (isArgument: boolean, typeOf: (side: Side) => string): string => {
      const items = sides.filter((side) => side.isArgument === isArgument);
      const labelled = items.every(({ parameter }) => isLabel(parameter.name));
      return `[${items.map((side) => (labelled ? `${side.parameter.name}: ` : '') + typeOf(side)).join(', ')}]`;
    };
    const args = tuple(true, ({ state }) => this.given(state, pascal(name)));
    const endpoints = tuple(false, ({ state }) => this.endpoint(state, pascal(name)));
    const generic = variables(this.protocol.typeArguments(process).map((_, at) => at));
    const parameters = `name: ${literal(name)}, args${args === '[]' ? '?' : ''}: ${args}, options?: samvm.StartOptions`;
    return `  start${generic}(${parameters}): Promise<samvm.Run<${endpoints}>>;\n`;
  }

  /** The interfaces of all the states that have been mentioned. */
  interfaces(): string[] {
    const { protocol } = this;
    const texts: string[] = [];
    for (const [state, name] of this.names) {
      const about = comment(OBSTACLES[state.step] ?? protocol.format(state.type));
      const stem = name.replace(/_\d+$/, '');
      const members = [...this.members(state, stem), ...this.streaming(state, stem)].map((member) => `  ${member};\n`);
      texts.push(`${about}\nexport interface ${this.endpoint(state, '')} extends Held {\n${members.join('')}}\n`);
    }
    return [...texts, ...this.aliases];
  }

  /** A state takes the name of its type, or else one from the way to it. */
  private name(state: State, hint: string): string {
    const { types } = this.protocol;
    const { kind, index } = types.node(state.type);
    const own = kind === 'named' ? pascal(types.definitions[index].name) : '';
    return this.unusedName(own ? `${isDual(state.type) ? '' : 'Co'}${own}` : hint);
  }

  private unusedName(hint: string): string {
    const wanted = hint.slice(0, 48);
    const stem = /^(T?\d|$)/.test(wanted) ? `Session${wanted}` : wanted;
    const count = (this.counts.get(stem) ?? Number(RESERVED.includes(stem))) + 1;
    this.counts.set(stem, count);
    return count === 1 ? stem : `${stem}_${count}`;
  }

  private endpoint(state: State, hint: string): string {
    if (state.step === 'close' || state.step === 'wait') return pascal(state.step);
    if (state.data) return `${pascal(state.step)}<${dataType(state)}>`;
    if (state.step === 'opaque') return this.opaque(state.head);
    if (!this.names.has(state)) this.names.set(state, this.name(state, hint));
    return this.names.get(state) + variables(this.protocol.variablesOf(state.head).foreign);
  }

  /** JavaScript holds a session of the type at the dual of a variable, and owes one at the variable itself. */
  private opaque(type: Type): string {
    const held = `Opaque<${this.protocol.types.node(type).index}>`;
    return isDual(type) ? held : `Write<${held}>`;
  }

  /** The endpoints that can provide a session, as far as the program has their types. */
  private endpointsFor(wanted: State, hint: string): string[] {
    if (wanted.step === 'opaque') return [this.opaque(dual(wanted.head))];
    const layers = statesFrom(wanted, ({ step }) => step !== 'offer');
    return layers.flatMap((layer) => {
      const held = this.protocol.dualOf(layer);
      return held && (layer === wanted || isDisposable(held)) ? this.endpoint(held, hint) : [];
    });
  }

  private given(state: State, hint: string): string {
    if (state.step === 'write') return dataType(state);
    const body = isOffer(state) ? state.next[0] : state;
    const items = directionOf(body) === 'send' ? [iterable(this.items(body, hint))] : [];
    return union([
      `((endpoint: ${this.endpoint(body, hint)}) => unknown)`,
      ...this.endpointsFor(state, hint),
      ...items,
    ]);
  }

  private received(state: State, hint: string): string {
    return state.step === 'read' ? dataType(state) : this.endpoint(state, hint);
  }

  private items(stream: State, stem: string): string {
    const payloads = statesFrom(stream).flatMap(({ payload }) => payload ?? []);
    const isRead = directionOf(stream) === 'receive';
    return union(
      payloads.map((payload) => (isRead ? this.received(payload, `${stem}Inner`) : this.item(payload, stem))),
    );
  }

  /** An item that is a session may be a stream of such items, so what provides it goes by a name. */
  private item(payload: State, stem: string): string {
    if (payload.step === 'write') return dataType(payload);
    let name = this.itemNames.get(payload);
    if (name === undefined) {
      name = this.unusedName(`${stem}Item`) + variables(this.protocol.variablesOf(payload.head).foreign);
      this.itemNames.set(payload, name);
      this.aliases.push(`export type ${name} = ${this.given(payload, `${stem}Inner`)};\n`);
    }
    return name;
  }

  private streaming(state: State, stem: string): string[] {
    const direction = directionOf(state);
    if (direction === 'send') return [`sendAll(items: ${iterable(this.items(state, stem))}): Promise<void>`];
    return direction ? [`[Symbol.asyncIterator](): AsyncGenerator<${this.items(state, stem)}, void>`] : [];
  }

  private members(state: State, stem: string): string[] {
    const { step, labels } = state;
    const payload = state.payload as State;
    const next = (at = 0): string => this.endpoint(state.next[at], stem + pascal(labels[at] ?? ''));
    const inner = `${stem}Inner`;
    const arrival = (): string => `${step}(): Promise<[${this.received(payload, inner)}, ${next()}]>`;
    switch (step) {
      case 'send':
      case 'put':
        return [`${step}(payload: ${this.given(payload, inner)}): ${next()}`];
      case 'receive':
        return [arrival()];
      case 'select': {
        const arms = labels.map((label, at) => `${literal(label)}: ${next(at)}`).join('; ');
        return [
          `select<Label extends ${labels.map(literal).join(' | ') || 'never'}>(label: Label): { ${arms} }[Label]`,
        ];
      }
      case 'branch':
        return [
          `branch(): Promise<${labels.map((label, at) => `[${literal(label)}, ${next(at)}]`).join(' | ') || 'never'}>`,
        ];
      case 'serve':
      case 'offer':
        return [`${step}(provider: ${this.given(state, stem)}): void`];
      case 'call':
        return [`call(): ${next()}`, 'share(): [this, this]', 'release(): void'];
      case 'use':
        return [`use(): ${next()}`, 'discard(): void'];
      case 'take':
        return [arrival(), 'share(): [this, this]', 'release(): void'];
      case 'cell':
        return [`cell(content: ${this.given(payload, inner)}): void`];
      case 'empty':
        return ['empty(): void'];
      case 'sendType':
        return [`sendType<T${state.binds}>(): ${next()}`];
      case 'receiveType':
        return [`receiveType(): ${next()}`];
      default:
        return [];
    }
  }
}

/** TypeScript declarations for the exported processes, under which a step against a protocol does not compile. */
export function declarations(module: Module): string {
  const protocol = new Protocol(module);
  // An endpoint from one process may provide a session of another, so the graph is made whole first.
  const exported = [...module.exports].map(([name, process]) => ({ name, process, sides: protocol.sidesOf(process) }));
  const writer = new Declarations(protocol);
  const starts = exported.map(({ name, process, sides }) => writer.start(name, process, sides));
  const program = `export interface Program extends Omit<samvm.Program, 'start'> {\n${starts.join('')}}\n`;
  return [HEADER, program, ...writer.interfaces(), COMMON].join('\n');
}
