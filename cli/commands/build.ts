import { load } from '../../host/index.ts';
import { wasiParts } from '../../host/wasi/parts.ts';
import { type Command, type Flags, oneOf, runOptions, usageError } from '../arguments.ts';
import { linkCommand } from '../binaryen.ts';
import { writeWhole } from '../output-file.ts';
import { compileFile, isBytecode, openProgram, readFile } from '../sources.ts';

const compileOptions = (flags: Flags): { entry?: string; optimize: boolean; debug: boolean } => ({
  entry: flags.entry,
  optimize: flags['no-optimize'] === undefined,
  debug: flags['no-debug'] === undefined,
});

async function buildBytecode(file: string, flags: Flags): Promise<Uint8Array> {
  for (const limit of ['max-memory', 'max-steps'] as const) {
    if (flags[limit] !== undefined) usageError(`--${limit} needs --target wasm; bytecode gets its limits when it runs`);
  }
  const content = readFile(file);
  if (isBytecode(file, content)) usageError(`${file} is bytecode already`);
  const { bytecode } = await compileFile(file, content, compileOptions(flags));
  // No file is written that the loader would refuse.
  await load(bytecode);
  return bytecode;
}

async function buildWasm(file: string, flags: Flags): Promise<Uint8Array> {
  const { maxMemory, maxSteps } = runOptions(flags);
  const { debug, ...options } = compileOptions(flags);
  const { program, entry } = await openProgram(file, { ...options, exportAll: false });
  return linkCommand(await wasiParts(program, { entry, maxMemory, maxSteps }, debug));
}

export const build: Command = {
  summary: 'Compile a source file to a .sambc file, or to a WASI module',
  file: 'required',
  flags: ['output', 'target', 'entry', 'no-optimize', 'no-debug', 'max-memory', 'max-steps'],
  async run(file, flags) {
    const target = oneOf('target', flags.target, ['sambc', 'wasm'] as const);
    const built = await (target === 'wasm' ? buildWasm : buildBytecode)(file, flags);
    writeWhole(flags.output ?? `${file.replace(/\.(clls|sambc)$/i, '')}.${target}`, built);
  },
};
