import { GLOBAL } from '../../engines/layout.ts';
import { STRING } from '../../engines/value-layout.ts';
import { GAP } from '../run/errors.ts';
import type { ShellData } from './data.ts';

const FAILED = 3;

/** In the words of an error, every byte below this one is a gap. */
const FIRST_PRINTABLE = 0x20;

/** How the shell reports an error, as WebAssembly text. An error without a source of its own has that of `entry`. */
export function failureFunctions(data: ShellData, entry: number): string {
  const say = (word: keyof ShellData['words']): string => `(call $say (i32.const ${data.words[word]}))`;
  const find = (table: number, key: string): string => `(call $find (i32.const ${table}) ${key})`;
  const error = `(i32.load (i32.const ${GLOBAL.error}))`;
  const exit = `${say('newline')} (call $proc_exit (i32.const ${FAILED})) (unreachable)`;
  const leadIs = (byte: number): string => `(i32.eq (local.get $lead) (i32.const ${byte}))`;
  const byteIs = (address: string, character: string): string =>
    `(i32.eq (i32.load8_u (local.get ${address})) (i32.const ${character.charCodeAt(0)}))`;
  const bytesOf = (string: string): string => `(i32.add (local.get ${string}) (i32.const ${STRING.bytes}))`;
  const lengthOf = (string: string): string => `(i32.load offset=${STRING.length} (local.get ${string}))`;
  const advance = (address: string): string => `(local.set ${address} (i32.add (local.get ${address}) (i32.const 1)))`;
  return `
  (func $sayBytes (param $start i32) (param $end i32)
    (drop (call $writeAll (i32.const 2) (local.get $start) (i32.sub (local.get $end) (local.get $start)))))

  (func $endOf (param $string i32) (result i32) (i32.add ${bytesOf('$string')} ${lengthOf('$string')}))

  (func $say (param $string i32)
    (if (local.get $string) (then (call $sayBytes ${bytesOf('$string')} (call $endOf (local.get $string))))))

  ;; Gives the string that a table has for a key, or 0.
  (func $find (param $table i32) (param $key i32) (result i32) (local $row i32)
    (local.set $row (i32.add (local.get $table) (i32.shl (i32.load (local.get $table)) (i32.const 3))))
    (loop $rows
      (if (i32.eq (local.get $row) (local.get $table)) (then (return (i32.const 0))))
      (local.set $row (i32.sub (local.get $row) (i32.const 8)))
      (br_if $rows (i32.ne (i32.load offset=4 (local.get $row)) (local.get $key))))
    (i32.load offset=8 (local.get $row)))

  ;; Shows one character of a text, and gives the address of the next. Bad UTF-8 is replaced as TextDecoder does it.
  (func $sayCharacter (param $start i32) (param $end i32) (param $isQuoted i32) (result i32)
    (local $at i32) (local $lead i32) (local $code i32) (local $left i32) (local $byte i32)
    (local $least i32) (local $most i32) (local $escape i32)
    (local.set $code (local.tee $lead (i32.load8_u (local.get $start))))
    (local.set $at (i32.add (local.get $start) (i32.const 1)))
    (block $malformed
      (if (i32.ge_u (local.get $lead) (i32.const 0x80)) (then
        (br_if $malformed (i32.or (i32.lt_u (local.get $lead) (i32.const 0xc2)) (i32.gt_u (local.get $lead) (i32.const 0xf4))))
        (local.set $left (i32.sub (i32.clz (i32.xor (local.get $lead) (i32.const 0xff))) (i32.const 25)))
        (local.set $code (i32.and (local.get $lead) (i32.shr_u (i32.const 0x3f) (local.get $left))))
        (local.set $least (select (i32.const 0xa0) (select (i32.const 0x90) (i32.const 0x80) ${leadIs(0xf0)}) ${leadIs(0xe0)}))
        (local.set $most (select (i32.const 0x9f) (select (i32.const 0x8f) (i32.const 0xbf) ${leadIs(0xf4)}) ${leadIs(0xed)}))
        (loop $bytes
          (br_if $malformed (i32.eq (local.get $at) (local.get $end)))
          (local.set $byte (i32.load8_u (local.get $at)))
          (br_if $malformed (i32.or (i32.lt_u (local.get $byte) (local.get $least)) (i32.gt_u (local.get $byte) (local.get $most))))
          (local.set $code (i32.or (i32.shl (local.get $code) (i32.const 6)) (i32.and (local.get $byte) (i32.const 0x3f))))
          (local.set $least (i32.const 0x80))
          (local.set $most (i32.const 0xbf))
          (local.set $at (i32.add (local.get $at) (i32.const 1)))
          (br_if $bytes (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))))
      (if (i32.or (local.get $isQuoted) (i32.eqz (i32.or ${byteIs('$start', '"')} ${byteIs('$start', '\\')})))
        (then (local.set $escape ${find(data.escapes, '(local.get $code)')})))
      (if (local.get $escape)
        (then (call $say (local.get $escape)))
        (else (call $sayBytes (local.get $start) (local.get $at))))
      (return (local.get $at)))
    ${say('replacement')}
    (local.get $at))

  (func $sayEscaped (param $text i32) (param $isQuoted i32) (local $at i32)
    (local.set $at ${bytesOf('$text')})
    (if (local.get $isQuoted) (then ${say('quote')}))
    (loop $characters
      (local.set $at (call $sayCharacter (local.get $at) (call $endOf (local.get $text)) (local.get $isQuoted)))
      (br_if $characters (i32.lt_u (local.get $at) (call $endOf (local.get $text)))))
    (if (local.get $isQuoted) (then ${say('quote')})))

  ;; Shows the number that starts here, and gives the address of the next.
  (func $sayNumber (param $start i32) (result i32) (local $at i32)
    (local.set $at (local.get $start))
    (loop $digits ${advance('$at')} (br_if $digits (i32.eqz ${byteIs('$at', ' ')})))
    (call $sayBytes (local.get $start) (local.get $at))
    (i32.add (local.get $at) (i32.const 1)))

  ;; Shows the words of an error, and fills their gaps from its text as explainFailure does.
  (func $sayReason (param $words i32) (param $text i32) (local $start i32) (local $at i32) (local $number i32)
    (local.set $number ${bytesOf('$text')})
    (local.set $at (local.tee $start ${bytesOf('$words')}))
    (loop $bytes
      (if (i32.lt_u (i32.load8_u (local.get $at)) (i32.const ${FIRST_PRINTABLE})) (then
        (call $sayBytes (local.get $start) (local.get $at))
        (local.set $start (i32.add (local.get $at) (i32.const 1)))
        (if ${byteIs('$at', GAP.number)} (then (local.set $number (call $sayNumber (local.get $number)))))
        (if ${byteIs('$at', GAP.quoted)} (then (call $sayEscaped (local.get $text) (i32.const 1))))
        (if ${byteIs('$at', GAP.printable)} (then (call $sayEscaped (local.get $text) (i32.const 0))))
        (if ${byteIs('$at', GAP.verbatim)} (then (call $say (local.get $text))))))
      ${advance('$at')}
      (br_if $bytes (i32.lt_u (local.get $at) (call $endOf (local.get $words)))))
    (call $sayBytes (local.get $start) (local.get $at)))

  (func (export "abandon") (local $place i32) (local $text i32)
    (call $flush (i32.const 0))
    ${say('error')}
    (local.set $place ${find(data.places, `(i32.load (i32.const ${GLOBAL.errorPosition}))`)})
    (call $say (select (local.get $place) ${find(data.places, `(i32.const ${entry})`)} (local.get $place)))
    (local.set $text (i32.load (i32.const ${GLOBAL.errorText})))
    (if (select ${lengthOf('$text')} (i32.const 0) (local.get $text))
      (then (call $sayReason ${find(data.reasonsWithText, error)} (local.get $text)))
      (else (call $say ${find(data.reasons, error)})))
    ${exit})

  (func $systemFailed ${say('error')} ${say('io')} ${exit})`;
}
