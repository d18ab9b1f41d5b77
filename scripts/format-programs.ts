import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { programsIn } from '../cli/folders.ts';

// Runs `samvm fmt`, with this script's own flags, on the project's programs.

/** The build's output, and fixtures whose layout is the point: frozen positions, and every way to write a form. */
const LEFT_OUT = /^(dist|generated|test[\\/](golden|compiled[\\/]ir|parse|language[\\/]syntax))[\\/]/;

/** A fixture's comment that expects a diagnostic on its own line, as test/language/language.test.ts reads it. */
const PINS_ITS_LINE = /\/\/ expect (runtime error|error|warning|note):/;

const files = programsIn('.').filter((file) => !LEFT_OUT.test(file) && !PINS_ITS_LINE.test(readFileSync(file, 'utf8')));
const command = ['dist/samvm.cjs', 'fmt', ...process.argv.slice(2), ...files];
process.exitCode = spawnSync(process.execPath, command, { stdio: 'inherit' }).status ?? 1;
