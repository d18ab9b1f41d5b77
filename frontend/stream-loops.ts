import { isWrite } from '../bytecode-spec/opcodes.ts';
import { canFail, isComputation } from '../bytecode-spec/operations.ts';
import { type Instruction, instruction, type Module, type Process } from '../bytecode-spec/program.ts';
import { dual, type Type } from '../bytecode-spec/types.ts';
import { mapCode } from './emit/map-code.ts';
import type { LoopKind } from './prelude.ts';
import { type Provider, Providers } from './providers.ts';

// A `for`, `iter` or `iters` may go over the reading end of a stream, with a body that writes some of it:
//
//     for o: ~Numbers to next (out, rest; n) { #Next o; send o(1); fwd o next }
//
// No round of such a loop starts before all `n` are set up, and the reader has its turn only after the last. A loop that
// hands over after setting up each round needs constant memory instead. It prints the same if the body has no effect
// before it hands over itself, since all rounds are alike until then. This pass calls such a loop wherever that holds.

/** How many instructions of a body are looked at. This also rules out one that recurs. */
const LOOKAHEAD = 256;

/** Gives the module with a streaming copy of a predefined loop for each call that can use one. */
export function streamLoops(module: Module, loops: ReadonlyMap<number, LoopKind>): Module {
  if (loops.size === 0) return module;
  const { types } = module;
  const copies: Process[] = [];
  const providers = new Providers(module);
  const processes = module.processes.map((process, caller) => {
    if (!providers.jumpsFrom(caller).some(({ imm }) => loops.has(imm))) return process;
    const redirect = (jump: Instruction): Instruction => {
      const kind = loops.get(jump.imm);
      if (!kind || !types.isWritable(dual(jump.types[0]))) return jump;
      const provider = providers.of(caller, jump.args[2]);
      if (!provider || !isSilentUntilHandover(module, kind, provider)) return jump;
      const index = module.processes.length + copies.length;
      const copy = streamingCopy(module, module.processes[jump.imm], jump.types[0], index);
      copies.push(copy);
      return instruction('jump', { ...jump, imm: index, types: types.variables(copy.typeParameters) });
    };
    return { ...process, code: mapCode(process.code, (each) => (each.op === 'jump' ? redirect(each) : each)) };
  });
  return copies.length === 0 ? module : { ...module, processes: [...processes, ...copies] };
}

/** The loop for one type, which lets the round that it has set up run before it goes on. It is process `index`. */
function streamingCopy(module: Module, loop: Process, type: Type, index: number): Process {
  const { types } = module;
  const typeParameters = types.node(type).variables;
  const parameters = loop.parameters.map((each) => ({ ...each, type: types.substitute(each.type, [type]) }));
  const code = mapCode(loop.code, (each) => {
    if (each.op !== 'jump') return each;
    const [result, stream] = each.args;
    return [
      instruction('force', { args: [result], site: each.site }),
      instruction('yield', { args: [stream], site: each.site }),
      instruction('jump', { ...each, imm: index, types: types.variables(typeParameters) }),
    ];
  });
  return { ...loop, typeParameters, parameters, code };
}

/**
 * What a variable is to a loop's function: the endpoint that offers it, the session of one call before the argument has
 * come and, for `iters`, after, the stream that it writes, what it forwards that to, or an end of a session of its own.
 */
type Role = 'offer' | 'call' | 'reply' | 'stream' | 'rest' | 'inner';
type Roles = Map<number, Role>;

/** Whether a call of the function only computes and writes on the stream, until it hands over there or forwards it. */
function isSilentUntilHandover({ processes }: Module, kind: LoopKind, { block, definitions }: Provider): boolean {
  let left = LOOKAHEAD;

  const search = (code: readonly Instruction[], roles: Roles, known: Map<number, Instruction>): boolean => {
    const has = (role: Role): boolean => [...roles.values()].includes(role);
    for (const each of code) {
      const { op, args, dst, blocks } = each;
      const role = roles.get(args[0]);
      known.set(dst, each);
      if (left-- === 0) return false;
      if (op === 'jump') return search(processes[each.imm].code, rolesOfParameters(args, roles), new Map());
      if (op === 'if') {
        if (!search(blocks[0].code, new Map(roles), known)) return false;
      } else if (op === 'serve' && role === 'offer') roles.set(dst, 'call').delete(args[0]);
      else if (has('offer')) {
        // What the provider does before it offers the function has happened by the time that the loop starts.
        if (each === code.at(-1)) return false;
      } else if (op === 'recv' && role === 'call') {
        roles.set(dst, 'stream').set(args[0], kind === 'iter' ? 'rest' : 'reply');
      } else if (op === 'send' && role === 'reply') {
        if (!search(blocks[0].code, new Map(roles).set(blocks[0].own, 'rest'), known)) return false;
      } else if (op === 'cut') {
        if (!search(blocks[0].code, new Map([[blocks[0].own, 'inner']]), known)) return false;
        roles.set(dst, 'inner');
      } else if (op === 'yield') return role === 'stream' && has('rest');
      else if (op === 'fwd') return joinsStreamAndRest(role, roles.get(args[1]));
      else if (isWrite(op) ? role !== 'stream' || !has('rest') : !isSilentAction(each, role, known)) return false;
    }
    return true;
  };

  return search(block.code, new Map([[block.own, 'offer']]), definitions);
}

/** The roles that the arguments of a jump have in the process that it goes to. */
function rolesOfParameters(args: readonly number[], roles: Roles): Roles {
  const passed: Roles = new Map();
  for (const [at, variable] of args.entries()) {
    const role = roles.get(variable);
    if (role) passed.set(at, role);
  }
  return passed;
}

const joinsStreamAndRest = (one: Role | undefined, other: Role | undefined): boolean =>
  (one === 'stream' && other === 'rest') || (one === 'rest' && other === 'stream');

function isSilentAction(
  { op, args }: Instruction,
  role: Role | undefined,
  known: ReadonlyMap<number, Instruction>,
): boolean {
  if (op === 'div' || op === 'rem') return known.get(args[1])?.op === 'int' && known.get(args[1])?.imm !== 0;
  if (op === 'let' || op === 'read') return role === 'inner';
  return op === 'close' ? role === 'reply' : isComputation(op) && !canFail(op);
}
