// The obvious Node script for what examples/word-count.clls does.
import { readFileSync } from 'node:fs';

const counts = new Map();
for (const word of readFileSync(0, 'utf8').toLowerCase().split(/\s+/)) {
  if (word) counts.set(word, (counts.get(word) ?? 0) + 1);
}
for (const [word, count] of [...counts].sort((a, b) => b[1] - a[1]).slice(0, 5)) console.log(`${count} ${word}`);
