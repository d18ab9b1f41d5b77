import { hasType, namesByCode, SCANS } from './codes.ts';
import { BytecodeError, printableName, quote } from './errors.ts';
import { formatType } from './format-type.ts';
import { LIMITS } from './limits.ts';
import { branches, OPCODES, type Operand } from './opcodes.ts';
import { type Instruction, type Module, NONE, type Process } from './program.ts';
import type { Type } from './types.ts';
import { lowestVersion } from './version.ts';

const COMMENT_COLUMN = 48;
const TYPE_ROOM = 200;

const register = (index: number): string => `r${index}`;
const variables = (count: number): string => Array.from({ length: count }, (_, at) => `T${at}`).join(', ');

class Listing {
  readonly lines: string[] = [];
  private readonly literals: string[] = [];
  private size = 0;
  /** The characters of the types that are waiting to become part of a line. */
  private pending = 0;
  private readonly exported: Map<number, string>;

  constructor(private readonly module: Module) {
    this.exported = new Map([...module.exports].map(([name, index]) => [index, name]));
  }

  type(type: Type): string {
    const text = formatType(this.module.types, type, [], TYPE_ROOM);
    this.pending += text.length;
    this.expectRoom();
    return text;
  }

  add(line: string): void {
    this.lines.push(line);
    this.size += line.length + 1;
    this.pending = 0;
    this.expectRoom();
  }

  private expectRoom(): void {
    if (this.size + this.pending <= LIMITS.listing) return;
    throw new BytecodeError('limit', `the disassembly is longer than the limit of ${LIMITS.listing} characters`);
  }

  processName(index: number): string {
    return `${printableName(this.module.processes[index].name || (this.exported.get(index) ?? ''))}@${index}`;
  }

  process({ typeParameters, parameters, code }: Process, index: number): void {
    const generic = typeParameters > 0 ? `<${variables(typeParameters)}>` : '';
    const list = parameters.map(({ sort, type }, at) => {
      const held = hasType(sort) ? `${sort === 'endpoint' ? '' : `${sort} `}${this.type(type)}` : sort;
      return `${register(at)}: ${held}`;
    });
    const visibility = this.exported.has(index) ? 'export ' : '';
    this.add('');
    this.add(`${visibility}proc ${this.processName(index)}${generic}(${list.join(', ')})`);
    this.code(code, '  ');
  }

  private code(code: readonly Instruction[], indent: string): void {
    for (const each of code) {
      const { op, site, blocks } = each;
      const args = [...each.args];
      const operands = op === 'ask' ? [] : OPCODES[op].operands.map((operand) => this.operand(each, operand, args));
      const text = `${indent}${op} ${operands.filter(Boolean).join(', ')}`.trimEnd();
      const place =
        site && `${printableName(site.file)}:${site.line}:${site.column} ${printableName(site.binds)}`.trimEnd();
      this.add(place ? `${text.padEnd(COMMENT_COLUMN)} ; ${place}` : text);
      for (const [at, block] of blocks.entries()) {
        if (op === 'case') this.add(`${indent}| ${at}:`);
        this.code(block.code, indent + (branches(op) ? '|   ' : '    '));
      }
    }
  }

  /** Takes the registers that it shows from `args`. */
  private operand({ op, dst, imm, bits, types, blocks }: Instruction, operand: Operand, args: number[]): string {
    switch (operand) {
      case 'dst':
        return register(dst);
      case 'reg':
        return register(args.shift() as number);
      case 'regs':
        return `(${args.map(register).join(', ')})`;
      case 'string':
        this.literals[imm] ??= quote(this.module.strings[imm]);
        return this.literals[imm];
      case 'process':
        return this.processName(imm);
      case 'type':
      case 'types':
        return types.length > 0 ? `<${types.map((type) => this.type(type)).join(', ')}>` : '';
      case 'closure': {
        const { captures, own } = blocks[0];
        return `[${captures.map(register).join(', ')}]${own === NONE ? '' : ` own ${register(own)}`}`;
      }
      case 'int':
      case 'index':
        return (op === 'scan' && namesByCode(SCANS)[imm]) || String(imm);
      case 'long':
        return String(bits);
      case 'float':
        return Object.is(imm, -0) ? '-0' : String(imm);
      default:
        return '';
    }
  }
}

/** A listing of the module for people. All text that came from the file is escaped. */
export function disassemble(module: Module): string {
  const listing = new Listing(module);
  listing.add(`; sambc version ${module.version ?? lowestVersion(module)}`);
  for (const [index, { name, arity, body }] of module.types.definitions.entries()) {
    const parameters = arity > 0 ? `(${variables(arity)})` : '';
    listing.add(`type ${printableName(name) || `type${index}`}${parameters} = ${listing.type(body)}`);
  }
  for (const [index, process] of module.processes.entries()) listing.process(process, index);
  if (module.commands.length > 0) listing.add('');
  for (const { process, repeat, report } of module.commands) {
    const notes = (repeat === 1 ? '' : ` repeat ${repeat}`) + (report === 'none' ? '' : ` ${report}`);
    listing.add(`run ${listing.processName(process)}${notes}`);
  }
  return `${listing.lines.join('\n')}\n`;
}
