import { SCANS } from '../bytecode-spec/codes.ts';
import { CALCULATIONS, INSTRUCTIONS } from '../engines/interpreter/instructions.ts';
import * as layout from '../engines/layout.ts';
import * as valueLayout from '../engines/value-layout.ts';

// The AssemblyScript side of the tables that the host and the machine must agree on.

const shout = (name: string): string => name.replace(/[A-Z]/g, '_$&').toUpperCase();
const capital = (name: string): string => name[0].toUpperCase() + name.slice(1);

function enumeration(name: string, members: [string, number][]): string {
  return `export const enum ${name} {\n${members.map(([key, value]) => `  ${capital(key)} = ${value},\n`).join('')}}\n`;
}

export function layoutConstants(): string {
  const { RULES, ...numbers } = layout;
  const tables = {
    ...numbers,
    ...valueLayout,
    SCAN: Object.fromEntries(Object.entries(SCANS).map(([kind, { code }]) => [kind, code])),
  };
  const lines = Object.entries(tables).flatMap(([table, fields]) =>
    Object.entries(fields).map(([field, value]) => `export const ${table}_${shout(field)}: u32 = ${value};\n`),
  );
  const rules = Object.keys(RULES).map((rule, index): [string, number] => [rule, index]);
  return lines.join('') + enumeration('Rule', rules);
}

/** `Size` counts the opcode and the fixed operands, in bytes. */
export function instructionConstants(): string {
  const names = Object.entries(INSTRUCTIONS);
  const fixed = (operands: string): number =>
    operands.split(' ').filter((name) => !['', 'closure', 'list'].includes(name)).length;
  const codes = names.map(([name], code): [string, number] => [name, code]);
  const sizes = names.map(([name, operands]): [string, number] => [name, 4 + 4 * fixed(operands)]);
  const calculations = CALCULATIONS.map((name, code): [string, number] => [name, code]);
  return enumeration('Op', codes) + enumeration('Size', sizes) + enumeration('Calculation', calculations);
}
