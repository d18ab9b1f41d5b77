import { readFileSync } from 'node:fs';
import { programsIn } from '../../cli/folders.ts';
import { format } from '../../editor/format/format.ts';
import { decodeText } from '../../frontend/load/decode-text.ts';
import { checkBytecode, checkLayout } from './invariants.ts';

// Usage: npm run test:format -- FOLDER...
// For each program there that parses: formatting is idempotent, keeps the comments, and gives the same bytecode.

const counts = { programs: 0, parsed: 0, compiled: 0, failed: 0 };

for (const file of process.argv.slice(2).flatMap(programsIn)) {
  counts.programs++;
  const { text, fault } = decodeText(readFileSync(file));
  try {
    if (fault || !format(text).ok) continue;
    counts.parsed++;
    if (await checkBytecode(text, checkLayout(text), { file, resolve: (path) => readFileSync(path) }))
      counts.compiled++;
  } catch (error) {
    counts.failed++;
    console.error(`${file}: ${error.message}`);
  }
}

const { programs, parsed, compiled, failed } = counts;
console.log(`${programs} programs: ${parsed} parse, ${compiled} compile to the same bytecode, ${failed} fail`);
if (failed > 0 || compiled === 0) process.exitCode = 1;
