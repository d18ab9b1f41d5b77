import { ByteWriter } from '../../bytecode-spec/byte-writer.ts';
import { checksum, HEADER, MAGIC } from '../../bytecode-spec/container.ts';
import { decode } from '../../bytecode-spec/decode.ts';
import { encode } from '../../bytecode-spec/encode.ts';
import { BytecodeError } from '../../bytecode-spec/errors.ts';
import { bindsEndpoint, OPCODES } from '../../bytecode-spec/opcodes.ts';
import { branch, type Instruction, instruction, type Module, NONE, type Process } from '../../bytecode-spec/program.ts';
import { dual, type Type, TypeTable } from '../../bytecode-spec/types.ts';
import { verify } from '../../bytecode-spec/verify.ts';
import { lower } from '../../engines/lower/lower.ts';
import { reachable } from '../../engines/lower/steps.ts';

// Modules and files built by hand, so that the loader is tested on what no compiler would write.

export const types = new TypeTable();
export const [CLOSE, INT, BOOL, STRING] = (['close', 'int', 'bool', 'string'] as const).map((kind) => types.make(kind));
export const [LONG, FLOAT] = (['long', 'float'] as const).map((kind) => types.make(kind));
export const [tuple, array, map] = (['tuple', 'array', 'map'] as const).map(
  (kind) =>
    (...parts: Type[]) =>
      types.make(kind, parts),
);
export const WAIT = dual(CLOSE);
export const send = (payload: Type, rest: Type) => types.make('send', [payload, rest]);
export const choice = (arms: Record<string, Type>) => types.make('choice', Object.values(arms), 0, Object.keys(arms));
export const [bang, affine, state, statel, sendty] = (['bang', 'affine', 'state', 'statel', 'sendty'] as const).map(
  (kind) => (part: Type) => types.make(kind, [part]),
);
export const bound = (index: number) => types.make('bound', [], index);

/** Defines a type, and gives what applies its name. */
export function define(arity: number, body: (self: (...parts: Type[]) => Type) => Type, name = '') {
  const definition = { name, arity, body: 0 };
  const index = types.definitions.push(definition) - 1;
  const self = (...parts: Type[]) => types.make('named', parts, index);
  definition.body = body(self);
  return self;
}

type Builders = Record<keyof typeof OPCODES, (...operands: unknown[]) => Instruction>;

/** `op.cut(0, type, [captures, code])`: each takes its operands in the order of the file. */
export const op = Object.fromEntries(
  Object.entries(OPCODES).map(([name, { operands }]) => [
    name,
    (...values) => {
      const fields = { args: [] };
      for (const [at, operand] of operands.entries()) {
        const value = values[at];
        if (operand === 'dst') fields.dst = value;
        else if (operand === 'reg' || operand === 'regs') fields.args = fields.args.concat(value);
        else if (operand === 'type' || operand === 'types') fields.types = [value].flat();
        else if (operand === 'long') fields.bits = value;
        else if (operand === 'branch') fields.blocks = [branch(value)];
        else if (operand === 'branches') fields.blocks = value.map(branch);
        else if (operand !== 'closure') fields.imm = value;
        else
          fields.blocks = [{ captures: value[0], own: bindsEndpoint(name) ? value[0].length : NONE, code: value[1] }];
      }
      return instruction(name, fields);
    },
  ]),
) as Builders;

/** An endpoint by its type, a scalar by its sort, a compound by its type, or a server by what its clients get. */
export type Given = Type | 'int' | 'bool' | 'string' | 'long' | 'float' | { compound: Type } | { server: Type };

export function proc(given: Given[], code: Instruction[], typeParameters = 0): Process {
  const parameters = given.map((each) => {
    if (typeof each === 'string') return { name: '', sort: each, type: 0 };
    const [sort, type] = typeof each === 'number' ? ['endpoint', each] : Object.entries(each)[0];
    return { name: '', sort, type };
  });
  return { name: '', typeParameters, parameters, code };
}

export function moduleOf(processes: Process[], more: Partial<Module> = {}): Module {
  return { types, strings: ['text'], processes, exports: new Map(), commands: [], ...more };
}

/** A file that runs the first process. */
export const runnable = (processes: Process[], more: Partial<Module> = {}) =>
  encode(moduleOf(processes, { commands: [{ process: 0, repeat: 1, report: 'none' }], ...more }));

/** A file with a correct header around any sections. */
export function seal(content: ArrayLike<number>, version = 1) {
  const bytes = Uint8Array.from(content);
  const header = new ByteWriter()
    .bytes(MAGIC)
    .word(version)
    .word(HEADER.size + bytes.length)
    .word(checksum(bytes));
  return header.bytes(bytes).finish();
}

/** A file from the content of its sections. The required ones that are not given are empty. */
export function fileOf(sections: Record<number, ArrayLike<number>>, version = 1) {
  const out = new ByteWriter();
  for (const [id, content] of Object.entries({ 1: [0], 2: [0, 0], 3: [0], 4: [0], 5: [0], ...sections })) {
    out.section(Number(id), (section) => section.bytes(content));
  }
  return seal(out.finish(), version);
}

/** Verifies a module, and lowers every process of it. */
export function lowerAll(module: Module) {
  const program = lower(verify(module));
  reachable(program, [...module.processes.keys()]);
  return program;
}

/** `accepted`, or the class of failure and its message. Anything but a `BytecodeError` is thrown. */
export function verdict(input: Uint8Array | Module | (() => unknown)): string {
  try {
    if (typeof input === 'function') input();
    else lowerAll(decode(input instanceof Uint8Array ? input : encode(input)));
    return 'accepted';
  } catch (error) {
    if (!(error instanceof BytecodeError)) throw error;
    return `${error.kind}: ${error.message}`;
  }
}
