import { compile, formatDiagnostic, load } from '../../host/index.ts';
import { corpus } from './corpus.ts';
import { Random } from './random.ts';
import { expectAgreement, runCleanly } from './run-cleanly.ts';

const TOKEN = /\s+|"(?:[^"\\]|\\.)*"|#?\w+|;;|\|\||[<>=!]=|./gsu;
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
];

/** Words that often fit in each other's place. */
const FAMILIES = [
  'cut ccut',
  'par cpar',
  'share sshare shareL shareR',
  'close wait discard release empty unreachable use affine unfold clltype',
  'int lint colint coint lbool lstring close wait',
  'print println',
  'let let!',
  'rec corec unsafe_rec',
  'state usage statel usagel lstate affine coaffine ! ? ~',
  '+ - * / % == != < <= > >= and or',
  '0 1 2 7 2147483647 true "text"',
].map((words) => words.split(' '));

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
    () => tokens.splice(at, 0, random.pick(['(', '{', '~', '!', '-']).repeat(random.pick([2, 300]))),
    () => tokens.splice(at),
    () => tokens.splice(start, length),
    () => tokens.splice(statement()[0], 0, ...tokens.slice(start, start + length)),
    () => tokens.splice(tokens.indexOf(';', start + length) + 1 - length, 0, ...tokens.splice(start, length)),
    () => tokens.splice(start, 0, random.pick([' print(1);', ' sleep 1;', ' letc fresh: int { let fresh 1 };'])),
  ])();
  return tokens.join('');
}

/** Says whether the source was accepted. */
async function judge(source: string, slice: number): Promise<boolean> {
  const plain = await compile(source, { optimize: false });
  for (const diagnostic of plain.diagnostics) {
    const text = formatDiagnostic(diagnostic);
    if (!(diagnostic.line >= 1 && diagnostic.column >= 1) || /[^\P{Cc}\n]|\[object |\bNaN\b/u.test(text)) {
      throw new Error(`a diagnostic is garbled: ${JSON.stringify(text)}`);
    }
  }
  if (plain.ok === plain.diagnostics.some(({ severity }) => severity === 'error')) {
    throw new Error('the diagnostics contradict the result');
  }
  if (!plain.ok) return false;
  const optimised = await compile(source);
  expectAgreement(
    await runCleanly(await load(plain.bytecode), slice),
    await runCleanly(await load(optimised.bytecode), slice),
  );
  return true;
}

/** Compiles `count` mutated sources. Each must give an error, or bytecode that verifies and runs cleanly. */
export async function fuzzSource(count: number, seed: number) {
  const random = new Random(seed);
  const seeds = corpus().map((source) => source.replace(/^\s*\/\/.*\n/gm, ''));
  const latest = [...seeds];
  const tally = { refused: 0, ran: 0 };
  for (let done = 1; done <= count; done++) {
    const which = random.below(seeds.length);
    const parent = random.oneIn(8) || latest[which].length < seeds[which].length / 2 ? seeds[which] : latest[which];
    let source = parent;
    while (source === parent) source = mutate(parent, random);
    try {
      const accepted = await judge(source, random.pick([7, 500]));
      tally[accepted ? 'ran' : 'refused']++;
      if (accepted) latest[which] = source;
    } catch (error) {
      throw new Error(`source ${done} of seed ${seed}: ${error}\n${source}`, { cause: error });
    }
  }
  return tally;
}
