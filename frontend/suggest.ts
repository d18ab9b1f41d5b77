/** Edits from one word to another, where swapping two neighbours is one edit. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, at) => at)];
  for (let i = 1; i <= a.length; i++) {
    rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      rows[i][j] = Math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1, replaced, swapped ? rows[i - 2][j - 2] + 1 : i + j);
    }
  }
  return rows[a.length][b.length];
}

const LONGEST_WORD = 60;

/** The pairs of letters that one search may compare. */
const MOST_COMPARISONS = 500_000;

/** The candidate nearest to a misspelt word, if one is near enough. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  let best: string | undefined;
  let bound = Math.floor((word.length + 1) / 3) + 1;
  let comparisons = 0;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= bound) continue;
    comparisons += candidate.length * word.length;
    if (comparisons > MOST_COMPARISONS) break;
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < bound) [best, bound] = [candidate, edits];
  }
  return best;
}

/** "did you mean ...?" for the nearest candidate. */
export function suggest(word: string, candidates: Iterable<string>, prefix = ''): string | undefined {
  const best = nearest(word, candidates);
  return best && `did you mean \`${prefix}${best}\`?`;
}
