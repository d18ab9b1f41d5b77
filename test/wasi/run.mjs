import { readFileSync } from 'node:fs';
import { WASI } from 'node:wasi';

// Runs the WASI command that the first argument names, with the rest as its own.

const wasi = new WASI({ version: 'preview1', args: process.argv.slice(2), returnOnExit: true });
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), wasi.getImportObject());
process.exitCode = wasi.start(instance);
