// The text whose words are counted. It comes from a seed, by integer arithmetic alone, so it is the same everywhere.

const VOCABULARY = 50_000;
const WORDS_IN_A_LINE = 12;
const LINES_IN_A_PIECE = 500;
const SHORTEST = 2;
const LONGEST = 10;

/** Gives whole numbers below a bound, by Marsaglia's xorshift. */
type Random = (bound: number) => number;

function seeded(seed: number): Random {
  let state = seed;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 1) % bound;
  };
}

function makeWords(random: Random): string[] {
  const words = new Set<string>();
  const letter = (): string => String.fromCharCode('a'.charCodeAt(0) + random(26));
  while (words.size < VOCABULARY) {
    words.add(Array.from({ length: SHORTEST + random(LONGEST - SHORTEST + 1) }, letter).join(''));
  }
  return [...words];
}

/** Gives the text in pieces of whole lines. */
export function* makeText(lines: number): Iterable<string> {
  const random = seeded(2463534242);
  const words = makeWords(random);
  // Halving the range a random number of times makes a word about as rare as its rank is high, as in real text.
  const word = (): string => words[random(VOCABULARY >> random(14))];
  const line = (): string => `${Array.from({ length: WORDS_IN_A_LINE }, word).join(' ')}\n`;
  for (let left = lines; left > 0; left -= LINES_IN_A_PIECE) {
    yield Array.from({ length: Math.min(left, LINES_IN_A_PIECE) }, line).join('');
  }
}
