import { hasType, namesByCode, REPORTS, SCANS, SORTS, TYPE_KINDS } from './codes.ts';
import { OPCODES } from './opcodes.ts';
import { eachInstruction, type Module } from './program.ts';
import type { Type } from './types.ts';

/** The lowest version of the format that has every code which the module's file would hold. */
export function lowestVersion({ types, processes, commands }: Module): number {
  let version = 1;
  const need = (since: number): void => {
    version = Math.max(version, since);
  };
  const scans = namesByCode(SCANS);
  const nodes = new Set<Type>();
  for (const { parameters, code } of processes) {
    for (const { sort, type } of parameters) {
      need(SORTS[sort].since);
      if (hasType(sort)) nodes.add(type & ~1);
    }
    eachInstruction(code, ({ op, imm, types: operands }) => {
      if (op !== 'ask') need(OPCODES[op].since);
      const scan = op === 'scan' && scans[imm];
      if (scan) need(SCANS[scan].since);
      for (const type of operands) nodes.add(type & ~1);
    });
  }
  for (const type of nodes) {
    const { kind, index, parts } = types.node(type);
    need(TYPE_KINDS[kind].since);
    for (const part of parts) nodes.add(part & ~1);
    if (kind === 'named') nodes.add(types.definitions[index].body & ~1);
  }
  for (const { report } of commands) need(REPORTS[report].since);
  return version;
}
