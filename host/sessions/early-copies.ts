import type { Module } from '../../bytecode-spec/program.ts';
import { EarlyCopy } from './data.ts';
import { Protocol } from './protocol.ts';

/**
 * The arguments of a `start` that must wait for the rest of this folder to load, with each value copied at once.
 * Whatever is wrong with them is left for the starter to report.
 */
export function withEarlyCopies(
  module: Module,
  name: string,
  args?: readonly unknown[],
): readonly unknown[] | undefined {
  const process = module.exports.get(name);
  if (process === undefined || !Array.isArray(args)) return args;
  const wanted = new Protocol(module).sidesOf(process).filter(({ isArgument }) => isArgument);
  if (args.length !== wanted.length) return args.slice();
  return wanted.map(({ state: { step, data } }, at) =>
    step === 'write' && data ? new EarlyCopy(data.type, args[at]) : args[at],
  );
}
