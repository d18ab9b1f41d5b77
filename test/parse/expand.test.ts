import { describe, expect, test } from 'vitest';
import { parse } from '../../frontend/parse/parse.ts';
import { Source } from '../../frontend/source.ts';

const UNSHOWN = new Set(['kind', 'start', 'end', 'module', 'implied', 'flipped']);

/** A tree in short: `kind(fields)`, with names and literals as themselves, and nothing for what is empty. */
function show(node) {
  if (node === null || node === undefined) return '';
  if (Array.isArray(node)) return node.map(show).join(' ');
  if (typeof node !== 'object') return String(node);
  if ('text' in node) return node.text;
  const fields = Object.entries(node).flatMap(([key, value]) => (UNSHOWN.has(key) ? [] : show(value) || []));
  return !node.kind || node.kind === 'name' ? fields.join(' ') : `${node.kind}(${fields.join(' ')})`;
}

function expanded(body, parameters = '') {
  const { items, remarks } = parse(new Source('a.clls', `proc p(${parameters}) { ${body} };;`));
  return items[0].kind === 'broken' ? `error: ${remarks.get(items[0])[0].message}` : show(items[0].group[0].body);
}

describe('an expression', () => {
  test.each([
    ['1 + 2 * 3 < 4 and a', 'chain(and chain(< chain(+ 1 chain(* 2 3)) 4) a)'],
    ['-a[1][2] * f(x)[0]', 'chain(* unary(- index(a 1 2)) index(call(f x) 0))'],
    [
      '[0xff, 1.5, 2e-3, (1, "a"), [:], [1: 2]]',
      'array(0xff float(1.5) float(0.002) tuple(1 string(a)) map() map(1 2))',
    ],
    ['if a then 1 else if b then 2 else 3 + 4', 'conditional(a 1 b 2 chain(+ 3 4))'],
    ['if -a > 0 then 1 else 2', 'conditional(chain(> unary(- a) 0) 1 2)'],
    ['(let a = 1; let (b, _) = t; a)', 'locals(a 1 tuple(b ignore()) t a)'],
    ['for i in 0..n with s = 1 { s }', 'fold(i 0 n s 1 s)'],
    ['f<A, B>(x) < g<A>(y)', 'chain(< call(f A B x) call(g A y))'],
    ['geo::area (1)', 'call(geo::area 1)'],
    ['ord("a")', 'call(ord string(a))'],
    ['1and 2or 3', 'chain(and or 1 2 3)'],
  ])('%s', (source, tree) => expect(expanded(`let r ${source}`)).toBe(`let(r ${tree})`));
});

describe('what CLASS accepts means what it did', () => {
  const parameters = 'a: int, if: int, for: int, let: int, in: int';
  test.each([
    ['let x (1)', 'let(x 1)'],
    ['let(a, a)', 'invoke(let a a)'],
    ['for(a, a)', 'invoke(for a a)'],
    ['if(a)', 'invoke(if a)'],
    ['print (a, a)', 'invoke(print a a)'],
    ['sleep(a); ()', 'par(invoke(sleep a)) end()'],
    ['continue(a, 1)', 'invoke(continue a 1)'],
    ['fun(a)', 'invoke(fun a)'],
    ['q(a < b, c > (d))', 'invoke(q chain(< a b) chain(> c d))'],
    ['q(if - 1, for and in, let)', 'invoke(q chain(- if 1) chain(and for in) let)'],
    ['if if then { () } { () }', 'if(if end()) end()'],
    ['cut { q(x < b, c > (d)) |x: T| () }', 'cut(x T invoke(q chain(< x b) chain(> c d))) end()'],
  ])('%s', (source, tree) => expect(expanded(source, parameters)).toBe(tree));
});

describe('a process', () => {
  test.each([
    ['let x = 1; ()', 'local(x 1) end()'],
    ['q(f<A, B>(d))', 'invoke(q call(f A B d))'],
    ['print((a, b)); sleep 5; sleep (n) + 1; ()', 'print(tuple(a b)) sleep(5) pause(chain(+ n 1)) end()'],
    ['if f (x) { wait y }; ()', 'block(if(call(f x) wait(y) resume()) resume()) end()'],
    ['if c { q() } { close y }; ()', 'block(if(c par(invoke(q)) resume()) par(close(y)) resume()) end()'],
    ['for v in xs { if v { print(v) } }; ()', 'loop(v xs if(v print(v) continue()) continue()) end()'],
    ['for i in 0..n { cpar { q() || () } }; ()', 'loop(i 0 n cpar(invoke(q)) continue()) end()'],
    [
      'for v in xs with s = t { if v { continue s }; continue (1, 2) }; ()',
      'loop(v xs s t block(if(v continue(s)) resume()) continue(tuple(1 2))) end()',
    ],
    [
      'for v in xs { case x of { |#a: () |#b: print(1) } }; ()',
      'loop(v xs case(x a continue() b print(1) continue())) end()',
    ],
  ])('%s', (source, tree) => expect(expanded(source)).toBe(tree));

  test.each([
    ['let x = 1', 'a process cannot end with this action'],
    ['for v in xs { print(v) }', 'a process cannot end with this action'],
    ['if c { print(1); () }; ()', 'cannot end a block'],
    ['if c { () }; ()', 'cannot end a block'],
    ['for v in xs { fwd a b }; ()', 'cannot end a block'],
    ['if a { print(1) } if b { print(2) }; ()', 'expected `;` or `else`'],
    ['continue', 'no loop to continue'],
    ['for v in xs with s = 0 { letc x { continue 1 }; continue 2 }; ()', 'no loop to continue'],
    ['for v in xs { continue 1 }; ()', 'carries no value'],
    ['for v in xs with s = 0 { continue 1; print(1) }; ()', 'ends its round'],
  ])('is refused: %s', (source, message) => expect(expanded(source)).toContain(message));
});
