import { printable } from '../../bytecode-spec/errors.ts';
import type { Module } from '../../bytecode-spec/program.ts';
import { isDual } from '../../bytecode-spec/types.ts';
import { OBSTACLES } from './endpoint.ts';
import { type Data, Protocol, type Side, type State } from './protocol.ts';

const HEADER = `// Written by \`samvm types\`. Each interface is JavaScript's end of a session, at one point of its protocol.

import type * as samvm from 'samvm/runtime';
`;

const ENDINGS = `export interface Close { close(): void }
export interface Wait { wait(): Promise<void> }
export interface Write<Value> { write(value: Value): void }
export interface Read<Value> { read(): Promise<Value> }
`;

/** The names that the file uses for other things. Those of type variables are kept apart by their shape. */
const RESERVED = ['Program', 'Promise', 'Omit', 'Close', 'Wait', 'Write', 'Read', 'Label'];

/** The names that CLASS allows for a parameter, and TypeScript not for the item of a tuple. */
const KEYWORDS = `break case catch class const continue debugger default delete do else enum export extends finally for if
  in instanceof return super switch throw try var while with`;
const isLabel = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name) && !KEYWORDS.split(/\s+/).includes(name);

const VALUE_TYPES = { int: 'number', bool: 'boolean', string: 'string' };

const literal = (text: string): string => printable(JSON.stringify(text));
const comment = (text: string): string => `/** ${text.replaceAll('*/', '* /')} */`;
const variables = (numbers: readonly number[]): string =>
  numbers.length > 0 ? `<${numbers.map((number) => `T${number}`).join(', ')}>` : '';
const valueType = ({ sort, opaque }: Data): string => (opaque === undefined ? VALUE_TYPES[sort] : `T${opaque}`);

/** A name from a file may be any text. */
const pascal = (text: string): string =>
  text
    .split(/[^A-Za-z0-9]+/)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('');

class Declarations {
  /** A `Map` also iterates over what is added meanwhile, so this is the list of work too. */
  private readonly names = new Map<State, string>();
  private readonly counts = new Map<string, number>();

  constructor(private readonly protocol: Protocol) {}

  /** One signature of `start`. */
  start(name: string, process: number): string {
    const sides = this.protocol.sidesOf(process);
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
      const members = this.members(state, name.replace(/_\d+$/, '')).map((member) => `  ${member};\n`);
      texts.push(`${about}\nexport interface ${this.endpoint(state, '')} {\n${members.join('')}}\n`);
    }
    return texts;
  }

  /** A state takes the name of its type, or else one from the way to it. */
  private name(state: State, hint: string): string {
    const { types } = this.protocol;
    const { kind, index } = types.node(state.type);
    const own = kind === 'named' ? pascal(types.definitions[index].name) : '';
    const wanted = (own ? `${isDual(state.type) ? '' : 'Co'}${own}` : hint).slice(0, 48);
    const stem = /^(T?\d|$)/.test(wanted) ? `Session${wanted}` : wanted;
    const count = (this.counts.get(stem) ?? Number(RESERVED.includes(stem))) + 1;
    this.counts.set(stem, count);
    return count === 1 ? stem : `${stem}_${count}`;
  }

  private endpoint(state: State, hint: string): string {
    if (state.step === 'close' || state.step === 'wait') return pascal(state.step);
    if (state.data) return `${pascal(state.step)}<${valueType(state.data)}>`;
    if (!this.names.has(state)) this.names.set(state, this.name(state, hint));
    return this.names.get(state) + variables(this.protocol.variablesOf(this.protocol.types.head(state.type)));
  }

  private given(state: State, hint: string): string {
    if (state.step === 'write') return valueType(state.data as Data);
    const held = state.step === 'serve' || state.step === 'offer' ? state.next[0] : state;
    return `(endpoint: ${this.endpoint(held, hint)}) => unknown`;
  }

  private members(state: State, stem: string): string[] {
    const { step, labels } = state;
    const payload = state.payload as State;
    const next = (at = 0): string => this.endpoint(state.next[at], stem + pascal(labels[at] ?? ''));
    const inner = `${stem}Inner`;
    const arrival = (): string =>
      `${step}(): Promise<[${payload.step === 'read' ? valueType(payload.data as Data) : this.endpoint(payload, inner)}, ${next()}]>`;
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
        return [`call(): ${next()}`, 'release(): void'];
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
      default:
        return ['readonly type: string'];
    }
  }
}

/** TypeScript declarations for the exported processes, under which a step against a protocol does not compile. */
export function declarations(module: Module): string {
  const writer = new Declarations(new Protocol(module));
  const starts = [...module.exports].map(([name, process]) => writer.start(name, process));
  const program = `export interface Program extends Omit<samvm.Program, 'start'> {\n${starts.join('')}}\n`;
  return [HEADER, program, ...writer.interfaces(), ENDINGS].join('\n');
}
