import type { Module } from '../../bytecode-spec/program.ts';
export function optimise(_core: Module): Module | undefined {
  return undefined;
}
