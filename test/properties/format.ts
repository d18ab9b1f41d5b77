import assert from 'node:assert/strict';
import { decode } from '../../bytecode-spec/decode.ts';
import { disassemble } from '../../bytecode-spec/disassemble.ts';
import { encode } from '../../bytecode-spec/encode.ts';
import { eachInstruction, type Instruction } from '../../bytecode-spec/program.ts';
import { compile, load } from '../../host/index.ts';
import { Dice } from '../generate/dice.ts';
import { Generated } from '../generate/programs.ts';
import { compileBothWays, reading } from './both-ways.ts';

/**
 * Decoding and encoding again gives the same program, and compiling again the same bytes. The first encoding may list a
 * type twice, since `int` and `lint` differ only to the checker. From then on the bytes stay the same too.
 */
export async function roundTrips({ files, recipe }: Generated) {
  const options = { optimize: recipe.seed % 2 === 0, debug: recipe.seed % 4 < 2 };
  const { bytecode } = await compile(...reading(files, options));
  assert(bytecode, 'the program was refused');
  const again = encode(decode(bytecode), options.debug);
  assert.equal(disassemble(decode(again)), disassemble(decode(bytecode)));
  assert.deepEqual(encode(decode(again), options.debug), again);
  if (!options.debug) return assert.deepEqual((await compile(...reading(files, options))).bytecode, bytecode);
  const { plain, optimised } = await compileBothWays(files);
  assert.deepEqual(options.optimize ? optimised : plain, bytecode);
}

/** Edits that leave an endpoint unfinished, or use one twice, whatever is around them. */
const SOURCE_EDITS: [RegExp, string][] = [
  [/(?<=^ *)wait (\w+);/gm, ''],
  [/(?<=^ *)wait (\w+);/gm, 'wait $1; wait $1;'],
  [/(?<=^ *)close (\w+)$/gm, '()'],
  [/(?<=^ *)close (\w+)$/gm, 'par { close $1 || close $1 }'],
  [/fwd (\w+) (\w+)/g, '()'],
  [/fwd (\w+) (\w+)/g, 'fwd $1 $1'],
  [/(?<=^ *)(discard|release|empty) (\w+)$/gm, 'par { $1 $2 || $1 $2 }'],
  [/(?<=^ *)let (\w+) [^=].*$/gm, '()'],
];

/** The checker refuses the source after such an edit. */
export async function refusesEditedSource({ recipe }: Generated) {
  const { source } = new Generated({ ...recipe, plain: true });
  const edits = SOURCE_EDITS.flatMap(([pattern, text]) =>
    [...source.matchAll(pattern)].map((found) => ({ found, text })),
  );
  if (edits.length === 0) return;
  const { found, text } = new Dice(recipe.seed).pick(edits);
  const replacement = text.replace(/\$(\d)/g, (_, group) => found[group]);
  const edited = source.slice(0, found.index) + replacement + source.slice(found.index + found[0].length);
  const { ok, diagnostics } = await compile(edited, { optimize: false });
  assert(!ok, `accepted with \`${replacement}\` in place of \`${found[0]}\``);
  assert.match(
    diagnostics.find(({ severity }) => severity === 'error').message,
    /linear|not finished|to itself|cannot /,
  );
}

/** The verifier refuses the bytecode if a `close` or a `fwd` is taken out. */
export async function refusesEditedBytecode({ source, recipe }: Generated) {
  const { bytecode } = await compile(source, { optimize: false });
  assert(bytecode, 'the program was refused');
  const module = decode(bytecode);
  const found: Instruction[] = [];
  for (const { code } of module.processes) {
    eachInstruction(code, (each) => (each.op === 'close' || each.op === 'fwd') && found.push(each));
  }
  if (found.length === 0) return;
  Object.assign(new Dice(recipe.seed).pick(found), { op: 'end', args: [] });
  const edited = encode(module, true);
  await assert.rejects(load(edited), { name: 'BytecodeError', kind: 'invalid' });
}
