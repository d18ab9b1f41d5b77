import { formatDiagnostic, load } from '../../host/index.ts';
import { MAIN_FILE, type Sources } from '../generate/print/files.ts';
import { compileBothWays } from '../properties/both-ways.ts';
import { generatedProgram, writtenSources } from './corpus.ts';
import { attempt, type Fuzzer } from './fuzzer.ts';
import { Random } from './random.ts';
import { expectAgreement, runCleanly } from './run-cleanly.ts';

const TOKEN = /\s+|"(?:[^"\\]|\\.)*"|\d+\.\d+|#?\w+|;;|::|\.\.|\|\||[<>=!]=|./gsu;
const ODD = [
  '"',
  '/*',
  '//',
  '\\',
  '\0',
  '\x1b',
  '\r',
  '\ud800',
  '“',
  'é',
  '𝒳',
  '2147483648',
  '__proto__',
  'constructor',
  'quit;;',
  ...'9223372036854775808 1e999 0x 1. .. [:] [] _ :: && << while return not len continue private as'.split(' '),
];

/** Words that often fit in each other's place. */
const FAMILIES = [
  'cut ccut',
  'par cpar',
  'share sshare shareL shareR',
  'close wait discard release empty unreachable use affine unfold clltype',
  'int lint colint coint lbool lstring close wait',
  'int long float bool string',
  'array map tuple',
  'print println eprint eprintln assert fail sleep',
  'abs sqrt floor ceil exp log sin cos length keys values ord chr',
  'min max pow atan2 fixed bitand bitor bitxor shl shr ushr',
  'push find has remove filled',
  'set get slice',
  'let let!',
  'import include',
  'm0 m1 m2 x1 x2',
  '"m0.clls" "m1.clls" "m2.clls" "main.clls" "std/text"',
  'rec corec unsafe_rec',
  'state usage statel usagel lstate affine coaffine ! ? ~',
  '+ - * / % == != < <= > >= and or',
  '0 1 2 3 7 2147483647 4294967296 0xff 0.5 1.5 true "text" [] [:] eof() args()',
].map((words) => words.split(' '));

/** `$` stands for a name in the first two, and for a statement in the third. */
const STATEMENTS = [
  ' print(1);',
  ' sleep 1;',
  ' letc fresh: int { let fresh 1 };',
  ' let $ = [$, $];',
  ' let (_, $) = (1, $);',
  ' assert($ == $);',
  ' println($);',
];
const EXPRESSIONS = [
  '[$][0]',
  '(let t = $; t)',
  '(if true then $ else $)',
  '(for i in 0..2 with t = $ { t })',
  '$[0]',
  'push($, $)',
  '($, 1)',
];
const WRAPPERS = [
  ' if true { $ };',
  ' if eof() { $ } else { $ };',
  ' for i in 0..2 { $ };',
  ' for i in [1] with t = 0 { $; continue t + i };',
];

function mutate(source: string, random: Random): string {
  const tokens: string[] = source.match(TOKEN) ?? [];
  const words = [...tokens.keys()].filter((at) => tokens[at].trim() !== '');
  /** The stretch from after one `;` up to and including the next. */
  const statement = () => {
    const start = tokens.indexOf(';', random.pick(words)) + 1;
    return [start, Math.max(0, tokens.indexOf(';', start) + 1 - start)];
  };
  const at = random.pick(words);
  const [start, length] = statement();
  const names = words.filter((each) => /^[a-z]\d+$/.test(tokens[each]));
  const nearbyName = () => tokens[names.findLast((each) => each < start - random.below(20)) ?? at];
  const related = () => {
    const family = random.pick(FAMILIES);
    const place = random.pick(words.filter((each) => family.includes(tokens[each])));
    if (place !== undefined) tokens[place] = random.pick(family);
  };
  random.pick([
    related,
    related,
    related,
    () => tokens.splice(at, 1 + random.below(3)),
    () => tokens.splice(at, random.below(2), ` ${tokens[random.pick(words)]} `),
    () => tokens.splice(at, 1, random.pick(tokens.slice(Math.max(0, at - 30), at + 30))),
    () => tokens.splice(at, 0, random.pick(ODD)),
    () =>
      tokens.splice(
        at,
        0,
        random.pick(['(', '{', '[', '~', '!', '-', 'if true then ', 'array(']).repeat(random.pick([2, 300])),
      ),
    () => tokens.splice(at),
    () => tokens.splice(start, length),
    () => tokens.splice(statement()[0], 0, ...tokens.slice(start, start + length)),
    () => tokens.splice(tokens.indexOf(';', start + length) + 1 - length, 0, ...tokens.splice(start, length)),
    () => tokens.splice(start, 0, random.pick(STATEMENTS).replaceAll('$', nearbyName())),
    () => tokens.splice(random.pick(names) ?? at, 1, random.pick(EXPRESSIONS).replaceAll('$', nearbyName())),
    () =>
      tokens.splice(
        start,
        length,
        random.pick(WRAPPERS).replaceAll('$', () => tokens.slice(start, start + length - 1).join('')),
      ),
  ])();
  return tokens.join('');
}

/** Says whether the source was accepted. */
async function judge(files: Sources, slice: number): Promise<boolean> {
  const { ok, diagnostics, plain, optimised } = await compileBothWays(files);
  for (const diagnostic of diagnostics) {
    const text = formatDiagnostic(diagnostic);
    if (!(diagnostic.line >= 1 && diagnostic.column >= 1) || /[^\P{Cc}\n]|\[object |\bNaN\b/u.test(text)) {
      throw new Error(`a diagnostic is garbled: ${JSON.stringify(text)}`);
    }
  }
  if (ok === diagnostics.some(({ severity }) => severity === 'error')) {
    throw new Error('the diagnostics contradict the result');
  }
  if (!ok) return false;
  const [one, other] = [await load(plain), await load(optimised)];
  expectAgreement(await runCleanly(one, slice), await runCleanly(other, slice));
  return true;
}

const LONGEST_SOURCE = 800;

/** How many mutants descend from one program. */
const FAMILY = 20;

/** Each case is a mutated source. It must give an error, or bytecode that verifies and runs cleanly. */
export function sourceFuzzer(seed: number): Fuzzer {
  const random = new Random(seed);
  const written = writtenSources().map((source) => source.replace(/^\s*\/\/.*\n/gm, ''));
  const ancestor = (): Sources =>
    random.oneIn(10) ? { [MAIN_FILE]: random.pick(written) } : generatedProgram(random, LONGEST_SOURCE).files;
  let [parent, made]: [Sources, number] = [{}, 0];
  return async () => {
    if (made++ % FAMILY === 0) parent = ancestor();
    const [path, before] = random.pick(Object.entries(parent));
    let source = before;
    while (source === before) source = mutate(before, random);
    const files = { ...parent, [path]: source };
    const accepted = await attempt(files, () => judge(files, random.pick([7, 500])));
    if (accepted && source.length > before.length / 2) parent = files;
    return [accepted ? 'ran' : 'refused'];
  };
}
