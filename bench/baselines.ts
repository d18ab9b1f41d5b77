import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import type { Contender } from './measure.ts';
import type { SetName } from './workloads/table.ts';
import { ROOT, WORKLOADS, type Workload } from './workloads.ts';

// A baseline is one source file in baselines/. It takes the name of a workload's program, and reads the same input.

/** The baseline of each set that has one. */
const SOURCES: Partial<Record<SetName, string>> = {
  c: 'floor.c',
  data: 'data.c',
  handlers: 'handlers.c',
  actors: 'actors.go',
  go: 'channels.go',
};

/** Integers wrap and floats are not fused, as in CLASS, so that the answers agree to the last digit. */
const C_FLAGS = ['-O2', '-fwrapv', '-ffp-contract=off'];

function buildCommand(source: string, executable: string): string[] {
  return extname(source) === '.go'
    ? ['go', 'build', '-o', executable, source]
    : ['cc', ...C_FLAGS, '-o', executable, source, '-lm'];
}

/** A workload that has another's program, or the name of one in the table, has its baseline too. */
function sourceFor({ name, file }: Workload): string | undefined {
  const set = WORKLOADS.find((owner) => owner.file === file || owner.name === name)?.set;
  return set && SOURCES[set];
}

export type Baseline = { readonly contender: Contender } | { readonly missingCompiler: string };

/** Builds the workload's baseline in the folder, unless it is there. A compiler that is there and fails is an error. */
export function baselineOf(workload: Workload, folder: string): Baseline {
  const source = sourceFor(workload);
  if (!source) throw new Error(`${workload.name} has no baseline`);
  const executable = join(folder, `${basename(source, extname(source))}.exe`);
  if (!existsSync(executable)) {
    const [compiler, ...words] = buildCommand(join(ROOT, 'bench/baselines', source), executable);
    const { error, status, stderr } = spawnSync(compiler, words, { encoding: 'utf8' });
    if (error && 'code' in error && error.code === 'ENOENT') return { missingCompiler: compiler };
    if (status !== 0) throw new Error(`${compiler} could not build ${source}\n${error?.message ?? stderr}`);
  }
  const command = [executable, basename(workload.file, '.clls')];
  return { contender: { name: `${workload.name} in ${source}`, command, task: workload } };
}
