import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, ROOT } from '../library/project.ts';

const { write, samvm, typeErrors } = project();
const copy = (from: string, to: string) => write(to, readFileSync(join(ROOT, from), 'utf8'));
const QUIET = { status: 0, stdout: '', stderr: '' };

const AWKWARD = `
type Promise { send lint; close };;
type program { choice of { |#__proto__: Promise |#constructor: wait } };;
type T0 { recv ~lint; ~program };;
type omit { send {send T0; T0}; close };;
proc unsafe_rec awkward<A>(class: omit, new: ~program, this: send A; T0) { awkward<A>(class, new, this) };;`;

const VALUES = `
type rec Tree { choice of { |#end: close |#child: send Tree; Tree } };;
proc trees(from: ~Tree, to: Tree) { fwd from to };;
proc values(out: map(long, array(tuple(float, bool))), numbers: ~array(int), pairs: ~array(tuple(long, string))) { let out [:] };;`;

test('the TypeScript compiler accepts the right steps and refuses the wrong ones', () => {
  write('awkward.clls', AWKWARD);
  copy('examples/page/till.clls', 'till.clls');
  copy('examples/page/page.js', 'page.js');
  expect(samvm(['types', 'awkward.clls', '-o', 'awkward.d.ts'])).toEqual(QUIET);
  write('till.d.ts', samvm(['types', 'till.clls']).stdout);
  for (const [folder, flags] of Object.entries({ debug: [], stripped: ['--no-debug'] })) {
    copy('test/sessions/protocols.clls', `${folder}/protocols.clls`);
    copy('test/sessions/typed-use.ts', `${folder}/use.ts`);
    expect(samvm(['build', `${folder}/protocols.clls`, ...flags])).toEqual(QUIET);
    expect(samvm(['types', `${folder}/protocols.sambc`, '-o', `${folder}/protocols.d.ts`])).toEqual(QUIET);
  }
  write('services.clls', readFileSync(join(ROOT, 'test/sessions/services.clls'), 'utf8') + VALUES);
  copy('test/sessions/typed-services.ts', 'use.ts');
  expect(samvm(['types', 'services.clls', '-o', 'services.d.ts'])).toEqual(QUIET);
  expect(
    typeErrors(['use.ts', 'debug/use.ts', 'stripped/use.ts', 'awkward.d.ts', 'page.js'], { allowJs: true }),
  ).toEqual([]);
});

test('a file with an error gets no declarations', () => {
  write('wrong.clls', 'proc p(x: close) { () };;');
  expect(samvm(['types', 'wrong.clls'])).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('wrong.clls:1'),
  });
});
