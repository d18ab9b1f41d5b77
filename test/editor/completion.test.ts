import { expect, test } from 'vitest';
import { MAIN, opened, sliceOf, TYPES } from './support.ts';

async function complete(marked: string) {
  const { service, at, text } = opened(TYPES + marked);
  const { range, items } = await service.completions(MAIN, at);
  const labels = (...kinds: string[]) => items.filter(({ kind }) => kinds.includes(kind)).map(({ label }) => label);
  return { items, labels, replaced: sliceOf(text, range) };
}

test.each([
  ['proc p(x: Ask) { §', ['send x(…)']],
  ['proc p(x: Ask) { § };;', ['send x(…)']],
  ['proc p(x: Ask) {\n  send x(1);\n  re§\n  close x\n};;', ['recv x(…)']],
  ['proc p(x: Ask) {\n  send x(1);\n  §\n  recv x(n);\n  close x\n};;', ['recv x(…)']],
  ['proc p(x: Ask, y: wait) { send x(1); recv x(n); wait y; §};;', ['close x']],
  ['proc p(x: Numbers) { #§', ['#Next x', '#End x']],
  ['proc p(x: Numbers) { #E§ x; close x };;', ['#Next', '#End']],
  ['proc p(x: ~Numbers) { §', ['case x of { … }']],
  ['proc p(x: ~Numbers) { case x of { |#Next: () |#End: § } };;', ['wait x']],
  ['proc p(x: coaffine wait) { §', ['use x', 'discard x', 'wait x']],
  ['proc p(c: usage ~int) { §', ['take c(…)', 'release c', 'share c { … || … }']],
  ['proc p(c: usage ~int) { take c(n); §', ['use n', 'discard n', 'put c(…)']],
  ['proc p(r: lint; f: wait) { §', ['call f(…)', 'let r …', 'scan(r)']],
  ['proc p(a: close, b: wait) { §', ['wait b', 'close a', 'fwd a b']],
  ['proc p() { cut { § |x: ~Ask| () } };;', ['send x(…)']],
  ['proc p() { letc x: Ask { unreachable x }; §', ['recv x(…)']],
  ['proc p(x: send Ask; close) { send x(y. §); close x };;', ['send y(…)']],
  ['proc p(x: Ask) { println(1 +); send x(1); §', ['recv x(…)']],
  ['proc p(x: ~Ask) { for i in 0..3 { § }; () };;', ['recv x(…)']],
  ['letc x: Ask { §', ['send x(…)']],
])('the actions at %j', async (marked, expected) => {
  const { labels, items } = await complete(marked);
  expect(labels('action')).toEqual(expected);
  expect(items[0].label).toBe(expected[0]);
});

test.each([
  ['proc p(a: Ask, b: ~Ask, c: Ask) { send §', ['c', 'a']],
  ['proc p(a: Ask, b: ~Ask) { recv §(n); () };;', ['b']],
  ['proc p(a: Ask, b: Numbers) { #End §', ['b']],
  ['proc p(a: Ask, b: ~Ask, c: wait) { fwd a §', ['b']],
  ['proc p(a: ~lint, b: ~int) { println(a); println(§', ['b']],
  ['fun f(a: int): int { let b = 1; (let c = 2; c) + § };;', ['b', 'a']],
  ['fun f(a: int): int { for i in 0..a with sum = 0 { su§', ['i', 'sum', 'a']],
  ['proc p(a: ~Ask) { recv a(§', []],
])('the locals at %j', async (marked, expected) => {
  expect((await complete(marked)).labels('local').sort()).toEqual(expected.sort());
});

test('a `case` is offered with all its branches, and then the labels that it lacks', async () => {
  const [whole] = (await complete('proc p(x: ~Numbers) { §')).items;
  expect(whole.snippet).toMatch(/^case x of \{\n\t\| #Next: .*\n\t\| #End: .*\n\}$/);
  const { labels, replaced } = await complete('proc p(x: ~Numbers) { case x of { |#End: wait x; () |#N§ } };;');
  expect([labels('label'), replaced]).toEqual([['#Next'], '#N']);
});

test('definitions are offered where they are in force, and by their kind', async () => {
  const around = (middle: string) =>
    `proc a() { () };; fun f(): int { 1 };;\n${middle}\nproc z() { () };; type Later close;;`;
  const own = (labels: string[]) => labels.filter((label) => /^([afpzA]|Later|Ask)$/.test(label));
  const offered = async (middle: string) => own((await complete(around(middle))).labels('type', 'process', 'function'));
  expect(await offered('proc p() { § };;')).toEqual(['a']);
  expect(await offered('proc rec p() { § };;')).toEqual(['p', 'a']);
  expect(await offered('proc p() { println(§); () };;')).toEqual(['f']);
  expect(await offered('proc p<A>(x: §) { () };;')).toEqual(['A', 'Ask']);
  expect(await offered('type T { send § };;')).toEqual(['Ask', 'Later']);
  expect(await offered('§')).toEqual(['a']);
  expect((await complete(around('pr§'))).items[0].label).toMatch(/^proc /);
});

test.each(['// send §', 'proc p() { /* § */ () };;', 'println("a §"); ();;', 'println("a §', 'println(1§', 'proc §'])(
  'nothing is offered at %j',
  async (marked) => expect((await complete(marked)).items).toEqual([]),
);
