import { ByteWriter } from '../../bytecode-spec/byte-writer.ts';
import { KIND, PAUSED, WORKER } from '../layout.ts';
import type { Arrangement } from './arrange.ts';
import type { Compilation } from './compilation.ts';
import { type Block, type Expression, MACHINE_FUNCTIONS, type MachineFunction, operation } from './ir.ts';
import { binary, choose, getLocal, LOCALS, load, loadHalf, sequence, setLocal, store, WASM } from './wasm.ts';
import { DISPATCHED_ARGUMENTS, ExpressionWriter, FunctionWriter, type Linkage, passed } from './write-function.ts';

const IMPORTS = Object.keys(MACHINE_FUNCTIONS) as MachineFunction[];
const SIGNATURES = [...new Set<string>(['i:i', ...Object.values(MACHINE_FUNCTIONS)])];
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 } as const;
const EXTERNAL = { function: 0, memory: 2 } as const;
const FUNCTION_TYPE = 0x60;
const SHARED_LIMITS = 3;
const MOST_PAGES = 65536;

/**
 * The export `enter`, which the machine's scheduler calls. It runs the function that has the code in the scratch area,
 * and the next one if control crosses over, until the budget is spent or the scheduler is needed.
 */
function writeEnter(linkage: Linkage, scheduler: number, functions: number, functionOfCode: number): Uint8Array {
  const writer = new ExpressionWriter(linkage);
  const { worker } = linkage;
  const { out, scratch } = writer;
  const code = load(scratch, PAUSED.code);
  const budget = getLocal(LOCALS.budget);
  const isPaused = binary('eq', load(worker, WORKER.frame), scratch);
  const leaveIf = (condition: Expression): void =>
    writer.write(choose('void', condition, operation([WASM.return], budget)));
  writer.write(choose('void', isPaused, store(worker, WORKER.frame, 0), store(scratch, PAUSED.code, scheduler)));
  out.byte(WASM.loop).byte(WASM.void);
  const callOf = (from: number, to: number): Expression => {
    const middle = (from + to) >> 1;
    if (to - from === 1)
      return operation(
        new ByteWriter()
          .byte(WASM.call)
          .unsigned(IMPORTS.length + 1 + from)
          .finish(),
        budget,
      );
    const index = loadHalf(binary('add', code, code), functionOfCode);
    return choose('i32', binary('lt', index, middle), callOf(from, middle), callOf(middle, to));
  };
  writer.write(setLocal(LOCALS.budget, callOf(0, functions)));
  leaveIf(binary('or', isPaused, binary('eq', code, scheduler)));
  writer.write(binary('gt', budget, 0));
  writer.op(WASM.brIf, 0);
  out.byte(WASM.end);
  writer.write(
    sequence(
      store(scratch, 0, KIND.paused),
      store(worker, WORKER.frame, scratch),
      store(worker, WORKER.position, code),
      budget,
    ),
  );
  return writer.body(LOCALS.arguments);
}

/**
 * For a program whose blocks are all generated: what writes its module for a worker, and the size of the scratch area.
 * Each worker gets a module with the address of its state built in, since reading it from a global costs up to 75%.
 */
export function planModule(
  compilation: Compilation,
  arrangement: Arrangement,
): { write: (worker: number) => Uint8Array<ArrayBuffer>; scratchWords: number } {
  const { dispatch, target, image } = compilation;
  const { functions, inlined, loops, dispatched } = arrangement;
  const entries = new Set(dispatch.filter((block): block is Block => block !== undefined));
  for (const block of dispatched) block.code ??= dispatch.push(block) - 1;
  const linkage: Linkage = {
    worker: compilation.heap.worker,
    inlined,
    loops,
    entries,
    functionIndex: (name) => IMPORTS.indexOf(name),
  };
  const owners = new Uint16Array(functions.length > 1 ? (dispatch.length + 1) & ~1 : 0);
  for (const [index, blocks] of functions.entries())
    for (const { code } of blocks) if (code !== undefined) owners[code] = index;
  const functionOfCode = image.words(new Uint32Array(owners.buffer));
  const write = (worker: number): Uint8Array<ArrayBuffer> => {
    compilation.heap.worker.value = WORKER.first + worker * WORKER.size;
    const enter = writeEnter(linkage, compilation.scheduler.code as number, functions.length, functionOfCode);
    return assemble([enter, ...functions.map((blocks) => new FunctionWriter(linkage, blocks).finish())], target.shared);
  };
  const scratchWords = [...dispatched].reduce(
    (most, block) => Math.max(most, passed(linkage, block).length),
    DISPATCHED_ARGUMENTS,
  );
  return { write, scratchWords };
}

function assemble(bodies: readonly Uint8Array[], shared: boolean): Uint8Array<ArrayBuffer> {
  const valueTypes = (letters: string): Uint8Array =>
    Uint8Array.from(letters, (letter) => (letter === 'i' ? WASM.i32 : WASM.i64));
  return new ByteWriter()
    .bytes(HEADER)
    .section(SECTION.types, (out) =>
      out.list(SIGNATURES, (signature) => {
        const [parameters, results] = signature.split(':').map(valueTypes);
        out.byte(FUNCTION_TYPE).sized(parameters).sized(results);
      }),
    )
    .section(SECTION.imports, (out) => {
      out.unsigned(IMPORTS.length + 1);
      for (const name of IMPORTS) {
        out.text('machine').text(name).byte(EXTERNAL.function).unsigned(SIGNATURES.indexOf(MACHINE_FUNCTIONS[name]));
      }
      out.text('env').text('memory').byte(EXTERNAL.memory);
      return shared ? out.byte(SHARED_LIMITS).unsigned(0).unsigned(MOST_PAGES) : out.byte(0).unsigned(0);
    })
    .section(SECTION.functions, (out) => out.list(bodies, () => out.unsigned(0)))
    .section(SECTION.exports, (out) => out.unsigned(1).text('enter').byte(EXTERNAL.function).unsigned(IMPORTS.length))
    .section(SECTION.code, (out) => out.list(bodies, (body) => out.sized(body)))
    .finish();
}
