import { statSync } from 'node:fs';
import { type Diagnostic, formatDiagnostic, RunError, type RunOptions } from '../../host/index.ts';
import { decodeText, diagnostic, parse, plural, printable, Source } from '../../host/shells.ts';
import { type Command, runOptions } from '../arguments.ts';
import { EXIT, Failure } from '../failure.ts';
import { cannotRead } from '../files.ts';
import { programsIn } from '../folders.ts';
import { writeError, writeOut } from '../io.ts';
import { formatRunError, isBytecode, type Opened, openContent, readFile } from '../sources.ts';

const PREFIX = 'test_';
const DEFAULT_STEPS = 100_000_000;

/** A failure shows this many characters of what its test printed, from the end. */
const OUTPUT_SHOWN = 4000;

interface Tally {
  passed: number;
  failed: number;
  /** The files that could not be compiled. */
  rejected: number;
}

export const test: Command = {
  summary: 'Run the processes named test_* in files, or in the *.test.clls files of folders',
  file: 'any',
  flags: ['filter', 'engine', 'no-optimize', 'workers', 'max-memory', 'max-steps'],
  async run(first, flags, others) {
    const chosen = runOptions(flags);
    const options = { ...chosen, maxSteps: chosen.maxSteps ?? DEFAULT_STEPS };
    const paths = [first || '.', ...others];
    const files = new Set(paths.flatMap(testFilesAt));
    if (files.size === 0) throw new Failure(EXIT.rejected, `there is no *.test.clls file in ${paths.join(', ')}`);
    const tally: Tally = { passed: 0, failed: 0, rejected: 0 };
    const isChosen = (name: string): boolean => name.startsWith(PREFIX) && name.includes(flags.filter ?? '');
    for (const file of files) await testFile(file, flags['no-optimize'] === undefined, isChosen, options, tally);

    const { passed, failed, rejected } = tally;
    if (passed + failed + rejected === 0) {
      const wanted = flags.filter === undefined ? '' : ` with \`${flags.filter}\` in its name`;
      throw new Failure(
        EXIT.rejected,
        `there is no process \`${PREFIX}...\`${wanted} in ${plural(files.size, 'file')}`,
      );
    }
    writeOut(`\n${passed} passed, ${failed} failed${rejected > 0 ? `, ${plural(rejected, 'file')} rejected` : ''}\n`);
    if (failed + rejected > 0) throw new Failure(EXIT.rejected);
  },
};

function testFilesAt(path: string): string[] {
  try {
    return statSync(path).isDirectory() ? programsIn(path).filter((file) => /\.test\.clls$/i.test(file)) : [path];
  } catch (error) {
    throw cannotRead(path, error);
  }
}

async function testFile(
  file: string,
  optimize: boolean,
  isChosen: (name: string) => boolean,
  options: RunOptions,
  tally: Tally,
): Promise<void> {
  const report = (name: string, problem?: string): void => {
    tally[problem === undefined ? 'passed' : 'failed']++;
    const heading = printable(`${file}: ${name}`);
    writeOut(problem === undefined ? `ok    ${heading}\n` : `FAIL  ${heading}\n${indented(problem)}`);
  };
  try {
    const content = readFile(file);
    const opened = await openContent(file, content, { optimize });
    for (const name of opened.program.entries.filter(isChosen)) report(name, await runTest(opened, name, options));
    if (isBytecode(file, content)) return;
    for (const [name, obstacle] of testsThatCannotRun(new Source(file, decodeText(content).text))) {
      if (isChosen(name)) report(name, formatDiagnostic(obstacle));
    }
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    if (error.message) writeError(`error: ${error.message}\n`);
    writeOut(`FAIL  ${printable(file)}\n`);
    tally.rejected++;
  }
}

/** Gives what there is to say of a failure, or nothing if the test passes. */
async function runTest({ program, lineOf }: Opened, entry: string, options: RunOptions): Promise<string | undefined> {
  let output = '';
  const keep = (text: string): void => {
    output = (output + text).slice(-OUTPUT_SHOWN - 1);
  };
  try {
    await program.run({ ...options, entry, onOutput: keep, onErrorOutput: keep });
    return undefined;
  } catch (error) {
    if (!(error instanceof RunError)) throw error;
    const hint = error.kind === 'steps' ? '  = help: if the test does end, give it more with --max-steps\n' : '';
    const heading = output.length > OUTPUT_SHOWN ? 'the end of its output' : 'its output';
    const printed = output && `${heading}:\n${indented(output.slice(-OUTPUT_SHOWN), '  ')}`;
    return formatRunError(error, lineOf) + hint + printed;
  }
}

/** The processes that are not exported, or not without parameters. A test that is passed over in silence would seem to hold. */
function testsThatCannotRun(source: Source): [name: string, obstacle: Diagnostic][] {
  const all = parse(source).items.flatMap((item) =>
    item.kind === 'processes' ? item.group.map((declaration) => ({ ...declaration, isPrivate: item.isPrivate })) : [],
  );
  const latest = new Map(all.map(({ name }) => [name.text, name]));
  return all.flatMap(({ name, typeParameters, linear, unrestricted, isPrivate }): [string, Diagnostic][] => {
    const obstacle = (reason: string): [string, Diagnostic][] => [
      [name.text, diagnostic('error', source, name, `this test cannot run, since ${reason}`)],
    ];
    if (latest.get(name.text) !== name) return obstacle('a later process has its name');
    if (typeParameters.length + linear.length + unrestricted.length > 0) return obstacle('it has parameters');
    return isPrivate ? obstacle('it is private') : [];
  });
}

function indented(text: string, margin = '      '): string {
  const lines = text.replace(/\n$/, '').split('\n');
  return lines.map((line) => `${margin}${line}\n`).join('');
}
