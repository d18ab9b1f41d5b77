import { INPUT_PIECE, type ShellData } from './data.ts';

const ERRNO = { again: 6, badFile: 8, reset: 15, interrupted: 27, pipe: 64 } as const;
const MONOTONIC_CLOCK = 1;
const SUBSCRIPTION = { size: 48, clock: 16, timeout: 24 } as const;
const EVENT_SIZE = 32;
const RETRY_MILLISECONDS = 2;

export const SYSTEM_IMPORTS = `
  (import "wasi_snapshot_preview1" "fd_read" (func $fd_read (param i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "fd_write" (func $fd_write (param i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "poll_oneoff" (func $poll_oneoff (param i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "clock_time_get" (func $clock_time_get (param i32 i64 i32) (result i32)))
  (import "wasi_snapshot_preview1" "args_sizes_get" (func $args_sizes_get (param i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "args_get" (func $args_get (param i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "random_get" (func $random_get (param i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "proc_exit" (func $proc_exit (param i32)))`;

/** The shell's clock, output and input, as WebAssembly text. */
export function systemFunctions({ call, input }: ShellData): string {
  const count = call + 8;
  return `
  (func $now (export "now") (result f64)
    (if (call $clock_time_get (i32.const ${MONOTONIC_CLOCK}) (i64.const 1000) (i32.const ${call}))
      (then (call $systemFailed)))
    (f64.div (f64.convert_i64_u (i64.load (i32.const ${call}))) (f64.const 1e6)))

  ;; No file can hold a request to JavaScript.
  (func (export "request") (param i32 i32 i32) (result f64) unreachable)

  ;; It may end early, since every caller looks again at what it waits for.
  (func $pause (param $milliseconds f64)
    (if (f64.le (local.get $milliseconds) (f64.const 0)) (then (return)))
    (memory.fill (i32.const ${call}) (i32.const 0) (i32.const ${SUBSCRIPTION.size}))
    (i32.store (i32.const ${call + SUBSCRIPTION.clock}) (i32.const ${MONOTONIC_CLOCK}))
    (i64.store (i32.const ${call + SUBSCRIPTION.timeout})
      (i64.trunc_sat_f64_u (f64.mul (f64.ceil (local.get $milliseconds)) (f64.const 1e6))))
    (drop (call $poll_oneoff (i32.const ${call}) (i32.const ${call + SUBSCRIPTION.size}) (i32.const 1)
      (i32.const ${call + SUBSCRIPTION.size + EVENT_SIZE}))))

  ;; Another process may have made a descriptor non-blocking, in which case this waits a little.
  (func $shouldRetry (param $errno i32) (result i32)
    (if (i32.eq (local.get $errno) (i32.const ${ERRNO.again}))
      (then (call $pause (f64.const ${RETRY_MILLISECONDS})) (return (i32.const 1))))
    (i32.eq (local.get $errno) (i32.const ${ERRNO.interrupted})))

  (func $writeAll (param $descriptor i32) (param $bytes i32) (param $length i32) (result i32) (local $errno i32)
    (loop $more
      (if (i32.eqz (local.get $length)) (then (return (i32.const 0))))
      (i32.store (i32.const ${call}) (local.get $bytes))
      (i32.store (i32.const ${call + 4}) (local.get $length))
      (local.set $errno (call $fd_write (local.get $descriptor) (i32.const ${call}) (i32.const 1) (i32.const ${count})))
      (br_if $more (call $shouldRetry (local.get $errno)))
      (local.set $bytes (i32.add (local.get $bytes) (i32.load (i32.const ${count}))))
      (local.set $length (i32.sub (local.get $length) (i32.load (i32.const ${count}))))
      (br_if $more (i32.eqz (local.get $errno))))
    (local.get $errno))

  ;; When the reader of the output has gone, the run ends quietly.
  (func (export "write") (param $bytes i32) (param $length i32) (param $descriptor i32) (local $errno i32)
    (local.set $errno (call $writeAll (local.get $descriptor) (local.get $bytes) (local.get $length)))
    (if (i32.or (i32.eq (local.get $errno) (i32.const ${ERRNO.pipe})) (i32.eq (local.get $errno) (i32.const ${ERRNO.reset})))
      (then (call $proc_exit (i32.const 0))))
    (if (local.get $errno) (then (call $systemFailed))))

  ;; Fills the input buffer, and gives the number of bytes. A closed standard input is an empty one.
  (func $read (result i32) (local $errno i32)
    (loop $again
      (i32.store (i32.const ${call}) (i32.const ${input}))
      (i32.store (i32.const ${call + 4}) (i32.const ${INPUT_PIECE}))
      (local.set $errno (call $fd_read (i32.const 0) (i32.const ${call}) (i32.const 1) (i32.const ${count})))
      (br_if $again (call $shouldRetry (local.get $errno))))
    (if (i32.eq (local.get $errno) (i32.const ${ERRNO.badFile})) (then (return (i32.const 0))))
    (if (local.get $errno) (then (call $systemFailed)))
    (i32.load (i32.const ${count})))`;
}
