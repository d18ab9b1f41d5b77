import { readFileSync } from 'node:fs';
import { WASI } from 'node:wasi';

// Runs the WASI command that the first argument names.

const wasi = new WASI({ version: 'preview1', returnOnExit: true });
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), wasi.getImportObject());
process.exitCode = wasi.start(instance);
