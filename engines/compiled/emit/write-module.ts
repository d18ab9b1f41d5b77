import { ByteWriter } from '../../../bytecode-spec/byte-writer.ts';
import { blockSize, type ImageWriter } from '../../image.ts';
import { KIND, PAUSED, WORKER } from '../../layout.ts';
import { type Block, choose, type Expression, eachStatement, type Operator, type Procedure } from '../ir/ir.ts';
import { apply, BUDGET, load, store, THIS_WORKER } from '../ir/operators.ts';
import type { Arrangement } from './arrange.ts';
import { type CompileTarget, MACRO_CALLS } from './macros.ts';
import { type Signature, sequence, TYPE_CODES, WASM, type WrittenFunction } from './wasm.ts';
import { offsetOfArgument } from './write-blocks.ts';
import { DispatcherWriter, entryInDirectory } from './write-dispatcher.ts';
import { BUDGET_LOCAL, ExpressionWriter, type Linkage, type Pacing, SCRATCH } from './write-expression.ts';
import { ProcedureWriter } from './write-procedure.ts';

// A module has the machine's functions as imports, then `enter`, the dispatchers and the procedures.

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 } as const;
const EXTERNAL = { function: 0, memory: 2 } as const;
const FUNCTION_TYPE = 0x60;
const SHARED_LIMITS = 3;
const MOST_PAGES = 65536;

/** The directory has a function's index above this many bits, and a place in it below. No `br_table` may be longer. */
const PLACE_BITS = 15;

/** The code of the scheduler's block, which is the first to get one. */
const SCHEDULER = 0;

/**
 * The export `enter`, which the machine's scheduler calls. It runs the function that has the code in the scratch area,
 * and the next one if control crosses over, until the budget is spent or the scheduler is needed.
 */
function writeEnter(linkage: Linkage, firstDispatcher: number, dispatchers: number, directory = 0): WrittenFunction {
  const writer = new ExpressionWriter(linkage, ['i32']);
  const code = load(SCRATCH, PAUSED.code);
  const isPaused = apply('eq', load(THIS_WORKER, WORKER.frame), SCRATCH);
  const callOneOf = (from: number, to: number): void => {
    if (to - from === 1) {
      writer.write(BUDGET);
      writer.op(WASM.call, firstDispatcher + from);
      writer.op(WASM.localSet, BUDGET_LOCAL);
      return writer.branch('called');
    }
    const middle = (from + to) >> 1;
    writer.when(apply('lt', entryInDirectory(directory, code), middle << PLACE_BITS), () => callOneOf(from, middle));
    callOneOf(middle, to);
  };
  writer.write(choose(isPaused, store(THIS_WORKER, WORKER.frame, 0), store(SCRATCH, PAUSED.code, SCHEDULER)));
  writer.write(store(THIS_WORKER, WORKER.isDeep, 0));
  writer.open(WASM.block, 'done');
  writer.open(WASM.loop, 'next');
  writer.open(WASM.block, 'called');
  callOneOf(0, dispatchers);
  writer.close();
  writer.branch('done', apply('or', isPaused, apply('eq', code, SCHEDULER)));
  writer.branch('next', apply('gt', BUDGET, 0));
  writer.close();
  const frame = store(THIS_WORKER, WORKER.frame, SCRATCH);
  writer.write(sequence(store(SCRATCH, 0, KIND.paused), frame, store(THIS_WORKER, WORKER.position, code)));
  writer.close();
  writer.write(BUDGET);
  return writer.finish(['i32']);
}

/** The machine's functions that the blocks call, by name. */
function importsOf(blocks: readonly Block[]): Map<string, Operator> {
  const imports = new Map<string, Operator>();
  const visit = (expression: Expression): void => {
    if (expression.kind === 'constant' || expression.kind === 'variable') return;
    if (expression.kind === 'operation' && expression.operator.kind === 'machine') {
      imports.set(expression.operator.name, expression.operator);
    }
    expression.operands.forEach(visit);
  };
  MACRO_CALLS.forEach(visit);
  for (const { body } of blocks) eachStatement(body, ({ operands }) => operands.forEach(visit));
  return imports;
}

function writeDirectory({ dispatchers, dispatch }: Arrangement, image: ImageWriter): number | undefined {
  if (dispatchers.length === 1 && dispatch.length < 2 ** PLACE_BITS) return undefined;
  const places = new Uint32Array(dispatch.length);
  for (const [index, { landed }] of dispatchers.entries()) {
    for (const [at, { code }] of [...landed].entries()) places[code as number] = (index << PLACE_BITS) + at;
  }
  return image.words(places);
}

export interface ModulePlan {
  /** Each worker gets a module with the address of its state built in, since reading it from a global costs up to 75%. */
  write(worker: number): Uint8Array<ArrayBuffer>;
  /** The size of the scratch area, and so of a paused process. */
  readonly scratchBytes: number;
}

export function planModule(
  arrangement: Arrangement,
  image: ImageWriter,
  target: CompileTarget,
  { sharesCells, sliceScale }: Pacing,
): ModulePlan {
  const { dispatchers, procedures } = arrangement;
  const nestings = [...dispatchers, ...procedures.values()];
  const imports = importsOf(nestings.flatMap(({ blocks }) => [...blocks]));
  const firstDispatcher = imports.size + 1;
  const functions = new Map<string | Procedure, number>([...imports.keys()].map((name, at) => [name, at]));
  for (const [at, procedure] of [...procedures.keys()].entries()) {
    functions.set(procedure, firstDispatcher + dispatchers.length + at);
  }
  const address = writeDirectory(arrangement, image);
  const write = (worker: number): Uint8Array<ArrayBuffer> => {
    const linkage: Linkage = { ...target, sharesCells, sliceScale, worker, functions };
    const written = [
      writeEnter(linkage, firstDispatcher, dispatchers.length, address),
      ...dispatchers.map((nesting, index) => {
        const directory = address === undefined ? undefined : { address, first: index << PLACE_BITS };
        return new DispatcherWriter(linkage, nesting).writeFunction(directory);
      }),
      ...[...procedures].map(([procedure, nesting]) =>
        new ProcedureWriter(linkage, procedure, nesting).writeFunction(),
      ),
    ];
    return assemble([...imports.values()], written, target.shared);
  };
  const inMemory = nestings.flatMap(({ landed }) => [...landed].map(({ parameters }) => parameters.length));
  return { write, scratchBytes: blockSize(offsetOfArgument(inMemory.reduce((a, b) => Math.max(a, b), 0))) };
}

function assemble(
  imports: readonly Operator[],
  written: readonly WrittenFunction[],
  shared: boolean,
): Uint8Array<ArrayBuffer> {
  const signatures = new Map<string, [index: number, Signature]>();
  const typeOf = (signature: Signature): number => {
    const key = `${signature.parameters}:${signature.results}`;
    if (!signatures.has(key)) signatures.set(key, [signatures.size, signature]);
    return signatures.get(key)?.[0] as number;
  };
  const importTypes = imports.map(({ operands, result }) =>
    typeOf({ parameters: operands, results: result ? [result] : [] }),
  );
  const ownTypes = written.map(typeOf);
  return new ByteWriter()
    .bytes(HEADER)
    .section(SECTION.types, (out) =>
      out.list([...signatures.values()], ([, { parameters, results }]) => {
        out.byte(FUNCTION_TYPE);
        for (const widths of [parameters, results]) out.list(widths, (width) => out.byte(TYPE_CODES[width]));
      }),
    )
    .section(SECTION.imports, (out) => {
      out.unsigned(imports.length + 1);
      for (const [at, { name }] of imports.entries()) {
        out.text('machine').text(name).byte(EXTERNAL.function).unsigned(importTypes[at]);
      }
      out.text('env').text('memory').byte(EXTERNAL.memory);
      return shared ? out.byte(SHARED_LIMITS).unsigned(0).unsigned(MOST_PAGES) : out.byte(0).unsigned(0);
    })
    .section(SECTION.functions, (out) => out.list(ownTypes, (type) => out.unsigned(type)))
    .section(SECTION.exports, (out) => out.unsigned(1).text('enter').byte(EXTERNAL.function).unsigned(imports.length))
    .section(SECTION.code, (out) => out.list(written, ({ body }) => out.sized(body)))
    .finish();
}
