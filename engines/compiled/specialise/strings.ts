import type { Step } from '../../lower/steps.ts';
import { STRING } from '../../value-layout.ts';
import type { Expression } from '../ir/ir.ts';
import { after, apply, load, loadByte, macro, store, storeByte, valueFunction, whenAll } from '../ir/operators.ts';
import type { Path } from './path.ts';

// The quick paths of assembly/values/characters.ts, inline. In a string of ASCII, a character is one byte.

const ASCII_END = 0x80;

/** `ord(s[i])` */
export function codePoint(path: Path, step: Step): Expression {
  const [text, index] = step.args.map((name) => path.word(name));
  const points = path.let(load(text, STRING.points));
  const tests = [apply('eq', points, load(text, STRING.length)), apply('above', points, index)];
  const byMachine = (): Expression => valueFunction('codePointAt', [text, index, path.position]);
  return path.let(whenAll(tests, loadByte(apply('add', text, index), STRING.bytes), byMachine));
}

/** `s + t[i]` */
export function withCodePoint(path: Path, step: Step): Expression {
  const [text, code] = step.args.map((name) => path.word(name));
  const length = path.let(load(text, STRING.length));
  const longer = path.let(apply('add', length, 1));
  const staysAscii = apply('and', apply('above', ASCII_END, code), apply('eq', length, load(text, STRING.points)));
  const hasRoom = apply('lt', apply('add', length, STRING.bytes), load(text, STRING.size));
  const lengthened = after(store(text, STRING.points, longer), after(store(text, STRING.length, longer), text));
  const inPlace = after(storeByte(apply('add', text, length), STRING.bytes, code), lengthened);
  const byMachine = (): Expression => valueFunction('appendCodePoint', [text, code, path.position]);
  return path.let(whenAll([macro('isUnique', [text]), staysAscii, hasRoom], inPlace, byMachine));
}
