import { ARGUMENT, GLOBAL } from '../../engines/layout.ts';
import { SEED_BYTES } from '../run/memory.ts';
import type { ShellData } from './data.ts';

/** What the shell asks of the system before the program starts, as WebAssembly text. */
export function startFunctions({ call }: ShellData): string {
  const orFail = (request: string): string => `(if ${request} (then (call $systemFailed)))`;
  const plus = (local: string, amount: number): string => `(i32.add (local.get ${local}) (i32.const ${amount}))`;
  const countTimes = (factor: number): string => `(i32.mul (local.get $count) (i32.const ${factor}))`;
  return `
  (func $drawSeed ${orFail(`(call $random_get (i32.const ${GLOBAL.seed}) (i32.const ${SEED_BYTES}))`)})

  ;; The system gives pointers to strings that end in a zero. The first is the name of the module, which is left out.
  (func $fetchArguments (local $count i32) (local $pointer i32) (local $row i32) (local $at i32)
    ${orFail(`(call $args_sizes_get (i32.const ${call}) (i32.const ${call + 4}))`)}
    (local.set $count (i32.load (i32.const ${call})))
    (if (i32.le_u (local.get $count) (i32.const 1)) (then (return)))
    (local.set $pointer (call $allocatePinned ${countTimes(4)}))
    ${orFail(`(call $args_get (local.get $pointer) (call $allocatePinned (i32.load (i32.const ${call + 4}))))`)}
    (i32.store (i32.const ${GLOBAL.argumentCount}) (local.tee $count ${plus('$count', -1)}))
    (i32.store (i32.const ${GLOBAL.arguments}) (local.tee $row (call $allocatePinned ${countTimes(ARGUMENT.size)})))
    (loop $arguments
      (local.set $at (i32.load (local.tee $pointer ${plus('$pointer', 4)})))
      (i32.store offset=${ARGUMENT.start} (local.get $row) (local.get $at))
      (loop $bytes (if (i32.load8_u (local.get $at)) (then (local.set $at ${plus('$at', 1)}) (br $bytes))))
      (i32.store offset=${ARGUMENT.end} (local.get $row) (local.get $at))
      (local.set $row ${plus('$row', ARGUMENT.size)})
      (br_if $arguments (local.tee $count ${plus('$count', -1)}))))`;
}
