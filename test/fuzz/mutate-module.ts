import { TYPE_KINDS } from '../../bytecode-spec/codes.ts';
import { bindsEndpoint, OPCODES } from '../../bytecode-spec/opcodes.ts';
import { eachInstruction, type Instruction, instruction, type Module, NONE } from '../../bytecode-spec/program.ts';
import { op } from '../bytecode/assemble.ts';
import type { Random } from './random.ts';
import { SPARE, VALUE_EDITS } from './value-edits.ts';

// Edits of a decoded module. Many keep it well typed, and lead to code that no compiler writes.

const NUMBERS = [0, 1, 2, 3, 64, 255, 2 ** 31 - 1];

const shapeOf = (name) => `${OPCODES[name].operands} ${OPCODES[name].ends} ${bindsEndpoint(name)}`;
const NAMES = Object.keys(OPCODES);
const ALIKE = new Map(NAMES.map((name) => [name, NAMES.filter((other) => shapeOf(other) === shapeOf(name))]));
const TWINS = { cut: 'ccut', ccut: 'cut', mix: 'fork', fork: 'mix', share: 'sshare', sshare: 'share' };

export interface Target {
  readonly random: Random;
  readonly module: Module;
  readonly code: Instruction[];
  readonly at: number;
  readonly each: Instruction;
  /** An instruction from anywhere in the module. */
  readonly other: Instruction;
  readonly register: () => number;
  readonly type: () => number;
  readonly change: (fields: Partial<Instruction>) => void;
  readonly insert: (...added: Instruction[]) => void;
}

/** The registers that code reads in its own frame. */
const registersIn = (code) =>
  code.flatMap(({ args, blocks }) => [...args, ...blocks.flatMap((block) => block.captures)]);

const EDITS: ((target: Target) => unknown)[] = [
  ({ code, at }) => at < code.length - 1 && code.splice(at, 1),
  ({ code, at, each }) => at < code.length - 2 && code.splice(at, 2, code[at + 1], each),
  ({ code, at, other }) => code.splice(at, OPCODES[other.op].ends ? code.length : 0, structuredClone(other)),
  ({ change, each, random }) => change({ op: random.pick(ALIKE.get(each.op)) }),
  ({ code, random }) => {
    const at = code.findIndex((each) => TWINS[each.op] && random.oneIn(2));
    if (at >= 0) code[at] = { ...code[at], op: TWINS[code[at].op] };
  },
  ({ change, each, register, random }) =>
    change({ args: each.args.map((old) => (random.oneIn(2) ? register() : old)) }),
  ({ change, each }) => change({ args: each.args.toReversed() }),
  ({ change, each, register }) => each.dst !== NONE && change({ dst: register() }),
  ({ change, each, random, module }) => {
    const among = each.op === 'string' ? module.strings : each.op === 'jump' ? module.processes : undefined;
    change({
      imm: among ? random.below(among.length) : random.pick(NUMBERS) * (each.op === 'int' && random.oneIn(2) ? -1 : 1),
    });
  },
  ({ change, each, type }) => change({ types: each.types.map(type) }),
  ({ change, each }) => change({ blocks: each.blocks.toReversed() }),
  ({ insert, register, random }) => insert(random.pick([op.force, op.yield, op.print, op.lift, op.use])(register())),
  ({ insert, register, random }) => insert(random.pick([op.force, op.yield])(register())),
  ({ insert, random }) => insert(op.sleep(random.pick(NUMBERS))),
  ({ insert, register, random }) =>
    insert(
      op.int(SPARE, 1),
      random.pick([op.mix, op.fork])([
        [SPARE, register()],
        [op.print(0), op.end()],
      ]),
    ),
  ({ insert, register }) => {
    const usage = register();
    insert(op.lift(usage), op.use(usage));
  },
  ({ insert, register, random }) =>
    insert(random.pick([op.share, op.sshare])(register(), 0, [[], [op.release(0), op.end()]])),
  ({ insert, register }) => {
    const usage = register();
    insert(op.take(SPARE, usage), op.sleep(0), op.put(usage, SPARE));
  },
  // Both branches go on alike.
  ({ insert, code, at, random }) =>
    insert(op.bool(SPARE, random.below(2)), op.if(SPARE, structuredClone(code.slice(at)))),
  // The rest of the block moves to a frame of its own.
  ({ code, at, random }) => {
    const rest = code.splice(at);
    const captures = Array.from({ length: random.below(Math.max(0, ...registersIn(rest)) + 2) }, (_, index) => index);
    code.push(random.pick([op.mix, op.fork])([captures, rest]), op.end());
  },
  // A session goes through a forwarder, at its start or, if the type is guessed right, further on.
  ({ code, random }) => {
    const at = code.findIndex(({ op: name }) => name.endsWith('cut') && random.oneIn(2));
    if (at >= 0) code.splice(at + 1, 0, forwarder(random, code[at].dst, code[at].types[0]));
  },
  ({ insert, random, register, type }) => insert(forwarder(random, register(), type())),
  ({ module, random, type }) => {
    const definition = random.pick(module.types.definitions);
    if (definition) definition.body = type();
  },
  ({ module, random, type }) => {
    const parameter = random.pick(random.pick(module.processes).parameters);
    if (parameter)
      Object.assign(parameter, {
        type: type(),
        sort: random.pick(['endpoint', 'server', 'int', 'long', 'compound', parameter.sort]),
      });
  },
];

const forwarder = (random, register, type) =>
  random.pick([op.cut, op.ccut])(register, type, [[register], [op.fwd(0, 1)]]);

/** Makes one edit, in place. */
export function mutateModule(module: Module, random: Random): void {
  const places: [Instruction[], number][] = [];
  const add = (code) => places.push(...code.map((_, at) => [code, at]));
  for (const { code } of module.processes) {
    add(code);
    eachInstruction(code, ({ blocks }) => blocks.map((block) => add(block.code)));
  }
  if (places.length === 0) return;
  const [[code, at], [otherCode, otherAt]] = [random.pick(places), random.pick(places)];
  const { types } = module;
  const known = () => {
    let count = 1;
    for (types.make('close'); types.node(count * 2); ) count++;
    return random.below(count * 2);
  };
  const invented = () => {
    const kind = random.pick('send bang affine state statel sendty long float tuple array map'.split(' '));
    return types.make(kind, Array.from({ length: TYPE_KINDS[kind].parts ?? 2 }, known)) ^ random.below(2);
  };
  random.pick(random.oneIn(3) ? VALUE_EDITS : EDITS)({
    random,
    module,
    code,
    at,
    each: code[at],
    other: otherCode[otherAt],
    register: () => random.pick([0, random.below(6), ...registersIn([code[at]])]),
    type: () => (random.oneIn(5) ? invented() : known()),
    change: (fields) => code.splice(at, 1, instruction(fields.op ?? code[at].op, { ...code[at], ...fields })),
    insert: (...added) => code.splice(at, 0, ...added),
  });
}
