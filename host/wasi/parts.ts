import type { Command } from '../../bytecode-spec/program.ts';
import type { Executable } from '../../engines/image.ts';
import { GLOBAL, OUTPUT, STATUS } from '../../engines/layout.ts';
import { eachStep, type Lowered, reachable } from '../../engines/lower/steps.ts';
import { type Program, partsOf } from '../program.ts';
import { RELEASE } from '../run/builds.ts';
import { initialBytes } from '../run/memory.ts';
import { type RunOptions, settle, sliceOf } from '../run/options.ts';
import { PAGE } from '../run/reserve.ts';
import { addShellData, type ShellData } from './data.ts';
import { failureFunctions } from './failures.ts';
import { startFunctions } from './start.ts';
import { SYSTEM_IMPORTS, systemFunctions } from './system.ts';

/** The slices between two looks at the output, and the milliseconds that output may wait during a computation. */
const QUANTUM_SLICES = 16;
const FLUSH_MILLISECONDS = 8;

/** A shorter run of zeros takes less room than starting another segment. */
const SHORTEST_GAP = 16;

function memoryModule(bytes: Uint8Array): string {
  const segments: string[] = [];
  for (let start = 0; start < bytes.length; start++) {
    if (bytes[start] === 0) continue;
    let end = start + 1;
    for (let at = end; at < bytes.length && at - end < SHORTEST_GAP; at++) if (bytes[at] !== 0) end = at + 1;
    const text = Array.from(bytes.subarray(start, end), (byte) => `\\${byte.toString(16).padStart(2, '0')}`);
    segments.push(`(data (i32.const ${start}) "${text.join('')}")`);
    start = end;
  }
  return `(module (memory (export "memory") ${Math.floor(bytes.length / PAGE) + 1})\n${segments.join('\n')})`;
}

/** What `Execution` is to a run in JavaScript: the machine's host, and the loop that runs the commands. */
function shellModule(
  { entries, hasMaps }: Executable,
  data: ShellData,
  commands: readonly Command[],
  hasArgs: boolean,
): string {
  const codeOf = (command: Command | undefined): number => (command && entries.get(command.process)?.code) ?? 0;
  const calls = commands.map(
    (command) => `(call $repeat (i32.const ${codeOf(command)}) (i64.const ${command.repeat}))`,
  );
  const statusIs = (status: number): string => `(i32.eq (local.get $status) (i32.const ${status}))`;
  const waiting = `(i32.load (i32.const ${GLOBAL.outputLength}))`;
  return `(module ${SYSTEM_IMPORTS}
  (import "env" "memory" (memory 0))
  (import "program" "enter" (func $enter (param i32) (result i32)))
  (import "machine" "attach" (func $attach (param i32)))
  (import "machine" "start" (func $start (param i32 i32)))
  (import "machine" "run" (func $run (param i32) (result i32)))
  (import "machine" "flush" (func $flush (param i32)))
  (import "machine" "inputSpace" (func $inputSpace (param i32) (result i32)))
  (import "machine" "supplyInput" (func $supplyInput (param i32)))
  (import "machine" "wakeTime" (func $wakeTime (result f64)))
  (import "machine" "allocatePinned" (func $allocatePinned (param i32) (result i32)))
  (global $flushTime (mut f64) (f64.const 0))
  ${systemFunctions(data)}
  ${startFunctions(data)}
  ${failureFunctions(data, codeOf(commands[0]))}

  (func (export "enter") (param $budget i32) (result i32) (call $enter (local.get $budget)))

  (func $flushIfDue
    (if (i32.eqz ${waiting}) (then (return)))
    (if (i32.or (i32.ge_u ${waiting} (i32.const ${OUTPUT.full})) (f64.ge (call $now) (global.get $flushTime))) (then
      (call $flush (i32.const 1))
      (global.set $flushTime (f64.add (call $now) (f64.const ${FLUSH_MILLISECONDS}))))))

  (func $repeat (param $code i32) (param $rounds i64) (local $status i32) (local $length i32)
    (loop $round
      (if (i64.eqz (local.get $rounds)) (then (return)))
      (call $start (local.get $code) (i32.const 0))
      (loop $quantum
        (local.set $status (call $run (i32.const ${QUANTUM_SLICES})))
        (if ${statusIs(STATUS.input)} (then
          (call $flush (i32.const 1))
          (local.set $length (call $read))
          (memory.copy (call $inputSpace (local.get $length)) (i32.const ${data.input}) (local.get $length))
          (call $supplyInput (local.get $length))))
        (if ${statusIs(STATUS.sleeping)} (then
          (call $flush (i32.const 1))
          (call $pause (f64.sub (call $wakeTime) (call $now)))))
        (call $flushIfDue)
        (br_if $quantum (i32.eqz ${statusIs(STATUS.finished)})))
      (local.set $rounds (i64.sub (local.get $rounds) (i64.const 1)))
      (br $round)))

  (func (export "_start")
    (call $attach (i32.const 0))
    ${hasMaps ? '(call $drawSeed)' : ''}
    ${hasArgs ? '(call $fetchArguments)' : ''}
    ${calls.join('\n')}
    (call $flush (i32.const 1))))`;
}

function operationsOf(program: Lowered, entries: readonly number[]): ReadonlySet<string> {
  const found = new Set<string>();
  for (const index of reachable(program, entries))
    eachStep(program.routines[index].first, ({ op, applies }) => found.add(applies ?? op));
  return found;
}

/** The modules that make a WASI command once they are linked, as binary or text, by the names that they are imported by. */
export async function wasiParts(
  program: Program,
  options: Pick<RunOptions, 'entry' | 'maxMemory' | 'maxSteps'>,
  positions: boolean,
): Promise<Record<string, Uint8Array | string>> {
  const { runner } = partsOf(program);
  const limits = await settle(options);
  const commands = runner.commands(options.entry);
  const entries = [...new Set(commands.map(({ process }) => process))];
  const { compileProgram } = await import('../../engines/compiled/compile.ts');
  const compiled = compileProgram(runner.program, entries, { shared: false, checked: false });
  const siteAt = positions ? compiled.siteAt : (): undefined => undefined;
  const operations = operationsOf(runner.program, entries);
  const quotes = operations.has('scan') || operations.has('args') || compiled.hasMaps;
  const [executable, data] = addShellData({ ...compiled, siteAt }, limits, quotes);
  return {
    env: memoryModule(initialBytes(executable, { ...limits, slice: sliceOf(executable, limits.maxSteps) })),
    host: shellModule(executable, data, commands, operations.has('args')),
    machine: await RELEASE.bytes(false),
    program: compiled.compiled?.wasm as Uint8Array,
  };
}
