import { describe, expect, test } from 'vitest';
import { type FileFindings, Findings } from '../../frontend/check/findings.ts';
import { Compiler } from '../../frontend/compiler.ts';

/** Each helper takes a piece of the source that starts with the name or statement in question. */
async function examine(text: string) {
  const findings = new Findings();
  const options = { file: 'main.clls', optimize: false, exportAll: true, runMain: false, findings };
  const { diagnostics } = await new Compiler().compile(text, options);
  const { occurrences, scopes, inferences } = findings.files.get('main.clls') as FileFindings;
  const offset = (piece: string) => {
    expect(text.split(piece), piece).toHaveLength(2);
    return text.indexOf(piece);
  };
  const at = (piece: string) => occurrences.find(({ name }) => name.start === offset(piece));
  return {
    errors: diagnostics.map(({ message }) => message),
    offset,
    typeAt: (piece: string) => at(piece)?.typing?.text(),
    binderOf: (piece: string) => at(piece)?.symbol.name.start,
    references: (piece: string) => occurrences.filter(({ symbol }) => symbol === at(piece)?.symbol).length,
    namesAt: (piece: string) =>
      [...(scopes.find(({ place }) => place.start === offset(piece))?.locals ?? [])].map(
        ([{ name }, typing]) => `${name.text}: ${typing.text()}`,
      ),
    inferred: inferences.map((each) => {
      const written = text.slice(each.place.start, each.place.end);
      if (each.kind === 'annotation') return `${written}: ${each.typing.text()}`;
      return each.kind === 'type arguments' ? `${written}<${each.texts()}>` : `${each.kind} ${each.symbol.name.text}`;
    }),
  };
}

describe('a name', () => {
  const SOURCE = `type Ask { send int; recv ~int; close };;
    proc ask(x: Ask) { send x(1); recv x(n); println(n); close x };;
    proc main() { letc x { ask(x) }; recv x(m); letc m: lint { let m m + 1 }; send x(m); wait x; () };;`;

  test('has the type that is left at its place', async () => {
    const { typeAt } = await examine(SOURCE);
    expect(['x: Ask', 'x(1)', 'x(n)', 'n); close', 'x };;', 'x(m); letc'].map(typeAt)).toEqual([
      ...['Ask', 'Ask', 'recv ~int; close'],
      ...['~int', 'close', '~Ask'],
    ]);
  });

  test('leads to its binder', async () => {
    const { binderOf, offset } = await examine(SOURCE);
    expect(binderOf('x };;')).toBe(offset('x: Ask'));
    expect(binderOf('x; ()')).toBe(offset('x { ask'));
    expect(binderOf('m + 1')).toBe(offset('m); letc'));
    expect(binderOf('m); wait')).toBe(offset('m: lint'));
    expect(binderOf('ask(x) }')).toBe(offset('ask(x: '));
    expect(binderOf('Ask) {')).toBe(offset('Ask { send'));
  });

  test('shares its symbol with the names that mean the same, and no others', async () => {
    const { references } = await examine(SOURCE);
    expect(['x: Ask', 'x { ask', 'm); letc'].map(references)).toEqual([4, 5, 2]);
  });

  test('of a type variable, or of a type that is defined later or twice, leads to its binder', async () => {
    const { binderOf, offset } = await examine(`type A { send B; sendty X; X };; type B { close };; type B { wait };;
      proc p<T>(x: T, y: ~T, z: B) { wait z; fwd x y };;`);
    expect(binderOf('B; sendty')).toBe(offset('B { close'));
    expect(binderOf('B) {')).toBe(offset('B { wait'));
    expect(binderOf('X };;')).toBe(offset('X; X'));
    expect(binderOf('T, z')).toBe(offset('T>'));
  });

  test('that a `let` reaches past a linear one leads to the copyable one', async () => {
    const { binderOf, offset } = await examine(
      'proc p(x: ~int) { letc x: lint { let x 1 }; println(x); letc x: int { let x x * 2 }; () };;',
    );
    expect(binderOf('x * 2')).toBe(offset('x: ~int'));
  });
});

test('the names in scope leave out those that are spent or hidden', async () => {
  const { namesAt } = await examine(`proc p(a: wait, n: ~int, out: send close; close) {
    wait a; letc n: lbool { let n true }; println(n); send out(y. close y); close out };;`);
  expect(namesAt('wait a')).toEqual(['a: wait', 'n: ~int', 'out: send close; close']);
  expect(namesAt('println')).toEqual(['out: send close; close', 'n: colbool']);
  expect(namesAt('close y')).toEqual(['y: close']);
  expect(namesAt('close out')).toEqual(['out: close']);
});

test('what is inferred is recorded, and what is written is not', async () => {
  const { inferred } = await examine(`proc make(s: !close) { !s(z: close); close z };;
    proc p(a: coaffine recv ~int; wait, b: coaffine wait, c: coaffine wait, t: ?wait, u: usage ~int) {
      recv a(n); wait a; use b; wait b; ?t; letc s { make(s) }; call s(y: wait); wait y; share u { () || release u }
    };;
    proc loop(r: lint) { for v: lint to w (1, r; 2) { fwd v w } };;`);
  expect(inferred).toEqual(['use a', 'n: ~int', 's: !close', '? s', 'release u', 'discard c', 'v: colint', 'w: lint']);
});

test('names keep their types and binders beside an error', async () => {
  const { errors, typeAt, binderOf, offset } = await examine(
    'proc p(x: send int; close, y: wait, z: Nope) { send x("a"); close y; close z; close x };;',
  );
  expect(errors).toHaveLength(3);
  expect(typeAt('x };;')).toBe('close');
  expect(binderOf('z; close')).toBe(offset('z: Nope'));
});

test('values have the types that they end up with', async () => {
  const { typeAt, binderOf, offset, namesAt, inferred } = await examine(`fun first<A>(all: array(A)): A { all[0] };;
    fun f(n: int): float { let xs = []; for i in 0..n with sum = 0 { sum + first(push(xs, 0.5)) } };;
    proc idle<T>(from: ~T, to: T) { fwd from to };;
    proc p(out: lint) { let k: int = 1; idle(k, out) };;`);
  expect(['all[0]', 'xs, 0.5', 'sum + ', 'k, out'].map(typeAt)).toEqual(['array(A)', 'array(float)', 'float', 'int']);
  expect(binderOf('sum + ')).toBe(offset('sum = 0'));
  expect(binderOf('first(push')).toBe(offset('first<A>'));
  expect(namesAt('sum + ')).toEqual(['n: int', 'xs: array(float)', 'sum: float', 'i: int']);
  expect(inferred).toEqual(['xs: array(float)', 'sum: float', 'i: int', 'first<float>', 'idle<lint>']);
});
