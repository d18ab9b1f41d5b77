import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { fuzzBytecode } from './fuzz/bytecode.ts';
import { fuzzSource } from './fuzz/source.ts';
import { PROFILES, type Profile } from './generate/goal.ts';
import { type Generated, programs } from './generate/programs.ts';
import { enginesAgree, meetsSpecification, workersAgree } from './properties/agreement.ts';
import { refusesEditedBytecode, refusesEditedSource, roundTrips } from './properties/format.ts';
import { Pool } from './properties/pool.ts';
import { followsThePaper } from './properties/soundness.ts';

// The long runs: `npm run test:long -- COUNT SEED MODE [PROFILE...]`. docs/testing.md describes them.

type Mode = (count: number, seed: number, profiles: Profile[]) => Promise<unknown>;

/** Checks generated programs. The first that fails is shrunk, and written to a file. */
function property(usual: Profile[], check: (program: Generated) => unknown): Mode {
  return async (numRuns, seed, profiles) => {
    let [done, failed] = [0, false];
    const holds = fc.asyncProperty(programs(...(profiles.length > 0 ? profiles : usual)), async (program) => {
      try {
        await check(program);
      } catch (error) {
        if (!failed) console.error(`program ${done + 1} fails; shrinking it`);
        failed = true;
        throw error;
      }
      if (!failed && ++done % 1000 === 0) console.error(`${done} of ${numRuns}`);
    });
    const { counterexample, errorInstance } = await fc.check(holds, { numRuns, seed });
    if (!counterexample) return;
    const [{ source, term }] = counterexample;
    const path = join(tmpdir(), `samvm-failure-${seed}`);
    writeFileSync(`${path}.clls`, source);
    writeFileSync(`${path}.in`, term.input);
    console.error(`${source}\nThis program is in ${path}.clls, and its input in ${path}.in`);
    throw errorInstance;
  };
}

const MIXED: Profile[] = ['sequential', 'sequential', ...PROFILES];
const pool = new Pool();

const MODES: Record<string, Mode> = {
  engines: property(MIXED, enginesAgree),
  spec: property(MIXED, meetsSpecification),
  paper: (count, seed) => property(['paper'], followsThePaper)(count, seed, []),
  format: property(MIXED, async (program) => {
    for (const check of [roundTrips, refusesEditedSource, refusesEditedBytecode]) await check(program);
  }),
  workers: property(['threads', 'threads', 'races'], (program) => workersAgree(program, pool)),
  bytecode: async (count, seed) => console.log(await fuzzBytecode(count, seed)),
  source: async (count, seed) => console.log(await fuzzSource(count, seed)),
};

const [count = '1000', seed = '1', mode = 'engines', ...profiles] = process.argv.slice(2);
const isProfile = (word: string): word is Profile => PROFILES.some((profile) => profile === word);
if (!/^[1-9]\d*$/.test(count) || !/^\d+$/.test(seed) || !Object.hasOwn(MODES, mode) || !profiles.every(isProfile)) {
  console.error(`usage: npm run test:long -- COUNT SEED ${Object.keys(MODES).join('|')} [${PROFILES.join('|')}]...`);
  process.exit(2);
}
try {
  await MODES[mode](Number(count), Number(seed), profiles);
  console.log(`${mode}: nothing found in ${count} cases from seed ${seed}`);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
} finally {
  await pool.close();
}
