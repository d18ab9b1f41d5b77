import { encode } from '../bytecode-spec/encode.ts';
import { LIMITS } from '../bytecode-spec/limits.ts';
import type { Op } from '../bytecode-spec/opcodes.ts';
import {
  branch,
  type Instruction,
  instruction,
  type Module,
  NONE,
  type Parameter,
  type Process,
} from '../bytecode-spec/program.ts';
import { dual, type Type, TypeTable } from '../bytecode-spec/types.ts';

// Files that stand at the limits of the format, in the shapes that cost the most. Each runs its first process.

export interface LimitFile {
  readonly limit: keyof typeof LIMITS;
  readonly shape: string;
  /** `share` is the part of the limit to go to: 1, or less for a quick check. */
  readonly make: (types: TypeTable, share: number) => Partial<Module> & Pick<Module, 'processes'>;
}

/** What a file needs beside the things that it has as many of as it may. */
const SPARE = 16;

const END = instruction('end');
const times = <T>(count: number, make: (at: number) => T): T[] => Array.from({ length: count }, (_, at) => make(at));
const items = (share: number, each: number): number => Math.floor((LIMITS.items * share - SPARE) / each);
const compute = (op: Op, dst: number, ...args: number[]): Instruction => instruction(op, { dst, args });
const endpoint = (type: Type): Parameter => ({ name: '', sort: 'endpoint', type });
const mix = (captures: number[], code: Instruction[]): Instruction =>
  instruction('mix', { blocks: [{ captures, own: NONE, code }] });

function process(code: Instruction[], parameters: Parameter[] = []): Process {
  return { name: '', typeParameters: 0, parameters, code };
}

const running = (code: Instruction[]): Pick<Module, 'processes'> => ({ processes: [process([...code, END])] });

/** A first process that does nothing, and one that is only verified. */
const beside = (code: Instruction[], ...held: Type[]): Pick<Module, 'processes'> => ({
  processes: [process([END]), process(code, held.map(endpoint))],
});

/** Defines a type of one parameter, and gives what applies it. */
function define(types: TypeTable, body: (self: (part: Type) => Type, parameter: Type) => Type): (part: Type) => Type {
  const definition = { name: '', arity: 1, body: 0 };
  const index = types.definitions.push(definition) - 1;
  const self = (part: Type): Type => types.make('named', [part], index);
  definition.body = body(self, types.variable(0));
  return self;
}

/** Forwards between two definitions with the same body, which only unfolding can compare. */
function compareTwins(types: TypeTable, body: Parameters<typeof define>[1]): Pick<Module, 'processes'> {
  const [left, right] = times(2, () => define(types, body)(types.make('close')));
  return beside([instruction('fwd', { args: [0, 1] })], left, dual(right));
}

/** Fills `count` registers with strings, and gives those registers. */
const strings = (count: number): [Instruction[], number[]] => [
  times(count, (at) => compute('string', at)),
  times(count, (at) => at),
];

export const LIMIT_FILES: readonly LimitFile[] = [
  {
    limit: 'fileBytes',
    shape: 'one string',
    make: (_, share) => ({
      ...running([compute('string', 0), compute('ord', 0, 0)]),
      strings: ['é'.repeat((LIMITS.fileBytes * share) / 2 - 64)],
    }),
  },
  {
    limit: 'items',
    shape: 'arithmetic, with positions',
    make: (_, share) => {
      const site = (line: number): Instruction['site'] => ({ file: 'a.clls', line, column: 1, length: 1, binds: 'x' });
      const add = (at: number): Instruction => instruction('add', { dst: at & 1, args: [0, 1], site: site(at + 1) });
      return running([compute('int', 0), compute('int', 1), ...times(items(share, 1), add)]);
    },
  },
  {
    limit: 'items',
    shape: 'strings that are joined',
    make: (_, share) => running([...strings(2)[0], ...times(items(share, 1), () => compute('concat', 0, 0, 1))]),
  },
  { limit: 'items', shape: 'closures', make: (_, share) => running(times(items(share, 2), () => mix([], [END]))) },
  {
    limit: 'items',
    shape: 'branches',
    make: (_, share) => {
      const skip = instruction('if', { args: [0], blocks: [branch([END])] });
      return running([compute('bool', 0), ...times(items(share, 2), () => skip)]);
    },
  },
  {
    limit: 'items',
    shape: 'processes',
    make: (_, share) => ({
      processes: [...times(items(share, 2), (at) => process([instruction('jump', { imm: at + 1 })])), process([END])],
    }),
  },
  {
    limit: 'items',
    shape: 'exports',
    make: (_, share) => ({ ...running([]), exports: new Map(times(items(share, 1), (at) => [`e${at}`, 0])) }),
  },
  {
    limit: 'items',
    shape: 'elements of an array',
    make: (types, share) => {
      const type = types.make('array', [types.make('string')]);
      const array = instruction('array', { dst: 1, types: [type], args: times(items(share, 1), () => 0) });
      return running([compute('string', 0), array]);
    },
  },
  {
    limit: 'registers',
    shape: 'all captured, again and again',
    make: (_, share) => {
      const [code, all] = strings(LIMITS.registers);
      const closure = mix(all, [compute('tuple', 0, ...all.slice(1)), END]);
      return running([...code, ...times(Math.max(1, items(share, 2 * all.length) - 1), () => closure)]);
    },
  },
  {
    limit: 'nameLength',
    shape: 'a file of long labels',
    make: (types, share) => {
      const count = Math.floor((LIMITS.fileBytes * share) / (LIMITS.nameLength + SPARE));
      const labels = times(count, (at) => String(at).padStart(LIMITS.nameLength, '0'));
      const arms = labels.map(() => types.make('close'));
      return beside([instruction('unreachable')], types.make('choice', arms, 0, labels));
    },
  },
  {
    limit: 'nesting',
    shape: 'closures',
    make: () => running(times(LIMITS.nesting, () => 0).reduce((code: Instruction[]) => [mix([], [...code, END])], [])),
  },
  {
    limit: 'valueDepth',
    shape: 'arrays of arrays',
    make: () => {
      const deepen = times(LIMITS.valueDepth - 1, () => compute('filled', 1, 0, 1));
      return running([instruction('int', { dst: 0, imm: 1 }), compute('int', 1), ...deepen, compute('show', 1, 1)]);
    },
  },
  {
    limit: 'valueSize',
    shape: 'a file of different tuples',
    make: (_, share) => {
      const parts = (odd: number): number[] => times(LIMITS.valueSize - 1, (at) => Number(at === odd));
      const tuples = times(items(share, LIMITS.valueSize), (odd) => compute('tuple', 2, ...parts(odd)));
      return running([compute('int', 0), compute('bool', 1), ...tuples]);
    },
  },
  {
    limit: 'types',
    shape: 'one long protocol',
    make: (types, share) => {
      let type = types.make('close');
      for (let count = SPARE; count < LIMITS.types * share; count++) type = types.make('send', [type, type]);
      return beside([instruction('unreachable')], type);
    },
  },
  {
    limit: 'typeSteps',
    shape: 'a name that never has a head',
    make: (types) => {
      const growing = define(types, (self, A) => self(types.make('bang', [A])));
      return beside([instruction('close', { args: [0] })], growing(types.make('close')));
    },
  },
  {
    limit: 'typeSteps',
    shape: 'a protocol that grows',
    make: (types) => compareTwins(types, (self, A) => types.make('send', [A, self(types.make('bang', [A]))])),
  },
  {
    limit: 'typeSteps',
    shape: 'a wide choice that grows',
    make: (types) => {
      const labels = times(500, (at) => `${'a'.repeat(1000)}${1000 + at}`);
      return compareTwins(types, (self, A) => {
        const arms = labels.map(() => self(types.make('bang', [A])));
        return types.make('choice', arms, 0, labels);
      });
    },
  },
  {
    limit: 'typeSteps',
    shape: 'a long protocol, opened often',
    make: (types, share) => {
      let type = types.make('bound');
      for (let count = 0; count < 100_000; count++) type = types.make('bang', [type]);
      const open = [instruction('sendty', { args: [1], types: [types.make('close')] }), instruction('unreachable')];
      const branches = times(100 * share, () => instruction('if', { args: [0], blocks: [branch(open)] }));
      const code = [compute('bool', 0), ...branches, instruction('unreachable')];
      return {
        processes: [
          process([END]),
          process(code, [{ name: '', sort: 'int', type: 0 }, endpoint(types.make('sendty', [type]))]),
        ],
      };
    },
  },
  {
    limit: 'typeSteps',
    shape: 'many pairs of loops to compare',
    make: (types, share) => {
      // Two loops whose lengths have no common factor meet in every pair of their states.
      const loop = (length: number): Type => {
        const turn = (self: Type): Type => times(length, () => 0).reduce((rest) => types.make('bang', [rest]), self);
        return define(types, (self, A) => turn(self(A)))(types.make('close'));
      };
      const held = times(Math.ceil(40 * share), () => [loop(499), dual(loop(500))]).flat();
      const forwards = times(held.length / 2, (at) =>
        mix([2 * at, 2 * at + 1], [instruction('fwd', { args: [0, 1] })]),
      );
      return beside([...forwards, END], ...held);
    },
  },
  {
    limit: 'verifierSteps',
    shape: 'strings alive across branches',
    make: (_, share) => {
      const [code, all] = strings(4000);
      const leave = instruction('if', { args: [all.length], blocks: [branch([END])] });
      const branches = times((LIMITS.verifierSteps * share) / (all.length + 1) - 1, () => leave);
      return running([...code, compute('bool', all.length), ...branches, compute('tuple', 0, ...all)]);
    },
  },
];

export function bytesOf({ make }: LimitFile, share: number): Uint8Array {
  const types = new TypeTable();
  const commands = [{ process: 0, repeat: 1, report: 'none' } as const];
  const module = { types, strings: [''], exports: new Map(), commands, ...make(types, share) };
  return encode(
    module,
    module.processes[0].code.some(({ site }) => site),
  );
}
