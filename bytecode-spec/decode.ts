import { ByteReader } from './byte-reader.ts';
import { hasType, namesByCode, REPORTS, SORTS, type Sort, TYPE_KINDS, type TypeKind } from './codes.ts';
import { checksum, FIRST_OPTIONAL_SECTION, HEADER, MAGIC, SECTIONS, VERSION } from './container.ts';
import { BytecodeError, quote } from './errors.ts';
import { LIMITS } from './limits.ts';
import { bindsEndpoint, OPCODES } from './opcodes.ts';
import {
  type Block,
  branch,
  fitted,
  type Instruction,
  instruction,
  type Module,
  NONE,
  NOTHING,
  type Process,
  type Site,
} from './program.ts';
import { type Type, TypeTable } from './types.ts';

/** Most instructions name only registers below this one. */
const COMMON_REGISTERS = 32;

/** Gives the file's version. */
function checkHeader(file: Uint8Array): number {
  const refuse = (message: string): never => {
    throw new BytecodeError('malformed', message);
  };
  if (MAGIC.some((byte, at) => at < file.length && file[at] !== byte)) {
    refuse('this is not a .sambc file: it does not start with the magic number');
  }
  if (file.length < HEADER.size) refuse(`the file is truncated: it ends inside its header, at byte ${file.length}`);
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const version = view.getUint32(HEADER.version, true);
  if (version > VERSION) {
    refuse(`the file has format version ${version}, and this samvm reads up to version ${VERSION}: update samvm`);
  }
  if (version === 0) refuse('the file has format version 0, which never existed');
  if (file.length > LIMITS.fileBytes) {
    throw new BytecodeError('limit', `the file has ${file.length} bytes, and the limit is ${LIMITS.fileBytes}`);
  }
  const length = view.getUint32(HEADER.length, true);
  if (file.length < length) refuse(`the file is truncated: it has ${file.length} of its ${length} bytes`);
  if (file.length > length) refuse(`the file has ${file.length - length} stray bytes after its end`);
  if (view.getUint32(HEADER.checksum, true) !== checksum(file.subarray(HEADER.size))) {
    refuse('the file is damaged: its checksum does not match its content');
  }
  return version;
}

function splitSections(file: Uint8Array): Map<number, ByteReader> {
  const reader = new ByteReader(file, HEADER.size, file.length);
  const known: number[] = Object.values(SECTIONS);
  const sections = new Map<number, ByteReader>();
  for (let previous = 0; !reader.done; ) {
    const id = reader.byte();
    if (id <= previous) reader.fail(`section ${id} is out of order`);
    if (id < FIRST_OPTIONAL_SECTION && !known.includes(id)) reader.fail(`section ${id} is unknown`);
    const content = reader.sized();
    if (known.includes(id)) sections.set(id, content);
    previous = id;
  }
  for (const [name, id] of Object.entries(SECTIONS)) {
    if (id < FIRST_OPTIONAL_SECTION && !sections.has(id)) reader.fail(`the ${name} section is missing`);
  }
  return sections;
}

/** Reads the debug section in step with the things that it describes. Without one, names are empty. */
class DebugReader {
  private readonly names: readonly string[];
  private line = 0;

  constructor(private readonly reader: ByteReader | undefined) {
    this.names = reader?.list(() => reader.text()) ?? [];
  }

  name(): string {
    return this.reader?.pick(this.names, 'debug name') ?? '';
  }

  site(): Site | undefined {
    const column = this.reader?.unsigned();
    if (!this.reader || !column) return undefined;
    this.line += this.reader.signed();
    if (this.line < 1 || this.line > 0x7fffffff) this.reader.fail('a line number is out of range');
    return { line: this.line, column, length: this.reader.unsigned(), file: this.name(), binds: this.name() };
  }
}

class Decoder {
  readonly types = new TypeTable();
  private readonly nodes: Type[] = [];
  private readonly validLabels = new Set<string>();
  private readonly registerLists = new Map<number, readonly number[]>();
  private processCount = 0;
  private readonly kinds: readonly (TypeKind | undefined)[];
  private readonly sorts: readonly (Sort | undefined)[];
  private readonly ops: readonly (keyof typeof OPCODES | undefined)[];

  constructor(
    version: number,
    private readonly strings: readonly string[],
    private readonly debug: DebugReader,
  ) {
    this.kinds = namesByCode(TYPE_KINDS, version);
    this.sorts = namesByCode(SORTS, version);
    this.ops = namesByCode(OPCODES, version);
  }

  private type(reader: ByteReader): Type {
    const type = reader.index(this.nodes.length * 2, 'type');
    return this.nodes[type >> 1] ^ (type & 1);
  }

  readTypes(reader: ByteReader): void {
    const { definitions } = this.types;
    reader.list(() => {
      definitions.push({ arity: reader.index(LIMITS.registers + 1, 'arity'), name: this.debug.name(), body: 0 });
    });
    reader.list(() => this.nodes.push(this.readNode(reader)));
    for (const definition of definitions) {
      definition.body = this.type(reader);
      const { variables, binders } = this.types.node(definition.body);
      if (variables > definition.arity || binders > 0) reader.fail('a type definition has an unbound variable');
    }
  }

  private readNode(reader: ByteReader): Type {
    const { definitions } = this.types;
    const kind = reader.pick(this.kinds, 'kind of type');
    let index = 0;
    let labels: readonly string[] = NOTHING;
    if (kind === 'variable') index = reader.index(LIMITS.registers, 'type variable');
    if (kind === 'bound') index = reader.index(LIMITS.types, 'bound type variable');
    if (kind === 'named') index = reader.index(definitions.length, 'type definition');
    if (kind === 'choice') {
      labels = reader.list(() => reader.pick(this.strings, 'string'));
      if (labels.length === 0) reader.fail('a choice has no label');
      for (const [at, label] of labels.entries()) {
        if (label.length > LIMITS.nameLength) {
          throw new BytecodeError('limit', `a label has more than ${LIMITS.nameLength} characters`);
        }
        if (!this.validLabels.has(label) && !/^\w+$/.test(label)) {
          reader.fail(`${quote(label.slice(0, 40))} is not a label`);
        }
        this.validLabels.add(label);
        if (at > 0 && labels[at - 1] >= label) reader.fail('the labels of a choice are out of order');
      }
    }
    let length = TYPE_KINDS[kind].parts ?? labels.length;
    if (kind === 'named') length = reader.items(definitions[index].arity);
    if (kind === 'tuple') length = reader.count();
    if (kind === 'tuple' && length < 2) reader.fail('a tuple has fewer than two parts');
    const parts = reader.list(() => this.type(reader), length);
    return this.types.make(kind, parts, index, labels);
  }

  readProcesses(reader: ByteReader): readonly Process[] {
    this.processCount = reader.count();
    const readProcess = (): Process => ({
      name: this.debug.name(),
      typeParameters: reader.index(LIMITS.registers + 1, 'number of type parameters'),
      parameters: reader.list(() => {
        const sort = reader.pick(this.sorts, 'sort');
        return { name: this.debug.name(), sort, type: hasType(sort) ? this.type(reader) : 0 };
      }),
      code: this.readCode(reader, 0),
    });
    return reader.list(readProcess, this.processCount);
  }

  private readCode(reader: ByteReader, depth: number): readonly Instruction[] {
    if (depth > LIMITS.nesting) {
      throw new BytecodeError('limit', `blocks are nested more than ${LIMITS.nesting} deep`);
    }
    const code: Instruction[] = [];
    for (;;) {
      reader.items(1);
      const byte = reader.byte();
      const op = this.ops[byte] ?? reader.fail(`opcode 0x${byte.toString(16)} is unknown`);
      code.push(this.readOperands(reader, op, depth));
      if (OPCODES[op].ends) return fitted(code);
    }
  }

  private readOperands(reader: ByteReader, op: keyof typeof OPCODES, depth: number): Instruction {
    const site = this.debug.site();
    const register = (): number => reader.index(LIMITS.registers, 'register');
    const nested = (): readonly Instruction[] => this.readCode(reader, depth + 1);
    let [dst, imm] = [NONE, 0];
    let bits: bigint | undefined;
    let args: readonly number[] | undefined;
    const single: number[] = [];
    let types: readonly Type[] | undefined;
    let blocks: readonly Block[] | undefined;
    for (const operand of OPCODES[op].operands) {
      if (operand === 'dst') dst = register();
      else if (operand === 'reg') single.push(register());
      else if (operand === 'regs') args = reader.list(register);
      else if (operand === 'int') imm = reader.signed();
      else if (operand === 'long') bits = reader.long();
      else if (operand === 'float') imm = reader.float();
      else if (operand === 'index') imm = reader.unsigned();
      else if (operand === 'string') imm = reader.index(this.strings.length, 'string');
      else if (operand === 'process') imm = reader.index(this.processCount, 'process');
      else if (operand === 'type') types = [this.type(reader)];
      else if (operand === 'types') types = reader.list(() => this.type(reader));
      else if (operand === 'branch') blocks = [branch(nested())];
      else if (operand === 'branches') blocks = reader.list(() => branch(nested()));
      else {
        const captures = reader.list(register);
        blocks = [{ captures, own: bindsEndpoint(op) ? captures.length : NONE, code: nested() }];
      }
    }
    return instruction(op, { dst, args: args ?? this.shared(single), imm, bits, types, blocks, site });
  }

  /** An array costs nearly as much memory as its instruction, so the common short lists of registers are stored once. */
  private shared(registers: readonly number[]): readonly number[] {
    if (registers.length === 0 || registers.some((register) => register >= COMMON_REGISTERS)) return fitted(registers);
    const key = registers.reduce((sum, register) => sum * COMMON_REGISTERS + register, 1);
    return this.registerLists.get(key) ?? (this.registerLists.set(key, fitted(registers)).get(key) as number[]);
  }
}

/** Reads a `.sambc` file. Every index in the result is in range; `verify` decides whether it is well typed. */
export function decode(file: Uint8Array): Module {
  const version = checkHeader(file);
  const sections = splitSections(file);
  const read = <T>(id: number, parse: (reader: ByteReader) => T): T => parse(sections.get(id) as ByteReader);
  const strings = read(SECTIONS.strings, (reader) => reader.list(() => reader.text()));
  const decoder = new Decoder(version, strings, new DebugReader(sections.get(SECTIONS.debug)));
  read(SECTIONS.types, (reader) => decoder.readTypes(reader));
  const processes = read(SECTIONS.processes, (reader) => decoder.readProcesses(reader));
  const exports = new Map<string, number>();
  read(SECTIONS.exports, (reader) =>
    reader.list(() => {
      const name = reader.text();
      if (!/^[A-Za-z]\w*$/.test(name)) reader.fail(`${quote(name.slice(0, 40))} is not a name`);
      const before = exports.size;
      exports.set(name, reader.index(processes.length, 'process'));
      if (exports.size === before) reader.fail(`${quote(name.slice(0, 40))} is exported twice`);
    }),
  );
  const reports = namesByCode(REPORTS, version);
  const commands = read(SECTIONS.commands, (reader) =>
    reader.list(() => ({
      process: reader.index(processes.length, 'process'),
      repeat: reader.unsigned(),
      report: reader.pick(reports, 'kind of report'),
    })),
  );
  for (const reader of sections.values()) if (!reader.done) reader.fail('a section has bytes left over');
  return { version, types: decoder.types, strings, processes, exports, commands };
}
