import { statSync } from 'node:fs';
import { printable } from '../../host/shells.ts';
import type { Command } from '../arguments.ts';
import { EXIT, Failure } from '../failure.ts';
import { cannotRead } from '../files.ts';
import { programsIn } from '../folders.ts';
import { writeError, writeOut } from '../io.ts';
import { rewriteWhole } from '../output-file.ts';
import { isBytecode, readFile, reportDiagnostics } from '../sources.ts';
import { readAllInput } from '../standard-input.ts';

const STANDARD_INPUT = '<stdin>';

export const fmt: Command = {
  summary: 'Format source files, those in folders, or standard input for -',
  file: 'several',
  flags: ['check'],
  async run(first, flags, others) {
    let worst: number = EXIT.success;
    // One path's failure does not keep the others from being formatted.
    const attempt = async (work: () => Promise<void>): Promise<void> => {
      try {
        await work();
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        if (error.message) writeError(`error: ${error.message}\n`);
        worst = Math.max(worst, error.status);
      }
    };
    for (const path of new Set([first, ...others])) {
      await attempt(async () => {
        for (const file of filesAt(path)) await attempt(() => formatOne(file, flags.check !== undefined));
      });
    }
    if (worst !== EXIT.success) throw new Failure(worst);
  },
};

function filesAt(path: string): string[] {
  if (path === '-') return [path];
  try {
    const stats = statSync(path);
    if (stats.isFile()) return [path];
    if (!stats.isDirectory()) throw new Error('it is no file or folder; write - for standard input');
    const files = programsIn(path);
    if (files.length === 0) writeError(`warning: there is no .clls file in ${printable(path)}\n`);
    return files;
  } catch (error) {
    throw cannotRead(path, error);
  }
}

async function formatOne(path: string, isCheck: boolean): Promise<void> {
  const { formatFile } = await import('../tools.ts');
  const [name, content] = path === '-' ? [STANDARD_INPUT, readAllInput()] : [path, readFile(path)];
  if (isBytecode(name, content)) throw new Failure(EXIT.usage, `${name} is bytecode; only source can be formatted`);
  const result = formatFile(content, name);
  if (!result.ok) {
    reportDiagnostics(result.diagnostics);
    throw new Failure(EXIT.rejected);
  }
  if (path === '-' && !isCheck) return writeOut(result.bytes);
  if (Buffer.compare(result.bytes, content) === 0) return;
  if (!isCheck) return rewriteWhole(path, result.bytes);
  writeOut(`${printable(name)}\n`);
  throw new Failure(EXIT.rejected);
}
