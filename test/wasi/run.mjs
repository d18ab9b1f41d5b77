import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { WASI } from 'node:wasi';

// Runs the WASI command that the first argument names, with the rest as its own.

// Node's quick calls to WASI can crash it once a module's memory has grown to 64 MB.
setFlagsFromString('--no-turbo-fast-api-calls');
const wasi = new WASI({ version: 'preview1', args: process.argv.slice(2), returnOnExit: true });
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), wasi.getImportObject());
process.exitCode = wasi.start(instance);
