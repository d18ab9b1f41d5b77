import { readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { grouped } from '../../cli/units.ts';
import { buildBytecode } from '../measure.ts';
import { ratio, type Section } from '../report.ts';

const STRING_OR_COMMENT = /("(?:\\.|[^"\\])*")|\/\/[^\n]*|\/\*[\s\S]*?\*\//g;

/** The source without comments, indentation and blank lines. */
export function stripSource(source: string): string {
  const lines = source.replace(STRING_OR_COMMENT, '$1').split('\n');
  return lines
    .map((line) => line.trim())
    .filter(Boolean)
    .join('\n');
}

/** Counts each included file once, since its code is in the bytecode too. */
function sourceBytes(file: string, seen = new Set<string>()): number {
  if (seen.has(file)) return 0;
  seen.add(file);
  const source = stripSource(readFileSync(file, 'utf8'));
  const included = [...source.matchAll(/^include\s*"([^"]*)"/gm)].map(([, path]) => resolve(dirname(file), path));
  return included.reduce((sum, path) => sum + sourceBytes(path, seen), Buffer.byteLength(source));
}

export const size: Section = async ({ files, workloads }) => {
  const figures = (files.length > 0 ? files : [...new Set(workloads.map(({ file }) => file))]).map((file) => ({
    file: basename(file),
    bytecode: buildBytecode(file).length,
    source: sourceBytes(resolve(file)),
  }));
  const sum = (key: 'source' | 'bytecode'): number => figures.reduce((total, figure) => total + figure[key], 0);
  const total = { file: 'total', source: sum('source'), bytecode: sum('bytecode') };
  return {
    title: 'Size of bytecode',
    rows: [...figures, total].map(({ file, source, bytecode }) => ({
      file,
      source: grouped(source),
      '.sambc': grouped(bytecode),
      ratio: ratio(bytecode / source),
    })),
    notes: ['Bytes without debug information, against source and its includes without comments and indentation.'],
    figures,
  };
};
