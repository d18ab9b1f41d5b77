import { ByteWriter } from './byte-writer.ts';
import { hasType, REPORTS, SORTS, TYPE_KINDS } from './codes.ts';
import { checksum, HEADER, MAGIC, SECTIONS } from './container.ts';
import { decode } from './decode.ts';
import { BytecodeError } from './errors.ts';
import { LIMITS } from './limits.ts';
import { OPCODES } from './opcodes.ts';
import { eachInstruction, type Instruction, type Module } from './program.ts';
import type { Type, TypeTable } from './types.ts';
import { lowestVersion } from './version.ts';

/** Numbers things in the order in which they are first asked for, so a file holds only what it uses. */
class Numbering<T> {
  readonly items: T[] = [];
  private readonly numbers = new Map<T, number>();

  has(item: T): boolean {
    return this.numbers.has(item);
  }

  of(item: T): number {
    if (!this.has(item)) this.numbers.set(item, this.items.push(item) - 1);
    return this.numbers.get(item) as number;
  }
}

class Encoder {
  readonly strings = new Numbering<string>();
  readonly definitions = new Numbering<number>();
  private readonly nodes = new Numbering<Type>();
  private readonly types: TypeTable;

  constructor(private readonly module: Module) {
    this.types = module.types;
  }

  /** The type's number in the file. A node is numbered after its parts. */
  private type(root: Type): number {
    const stack = [root & ~1];
    while (stack.length > 0) {
      const type = stack[stack.length - 1];
      const node = this.types.node(type);
      const missing = this.nodes.has(type) ? [] : node.parts.filter((part) => !this.nodes.has(part & ~1));
      for (const part of missing.reverse()) stack.push(part & ~1);
      if (missing.length > 0) continue;
      if (node.kind === 'named') this.definitions.of(node.index);
      this.nodes.of(stack.pop() as Type);
    }
    return this.nodes.of(root & ~1) * 2 + (root & 1);
  }

  writeTypes(out: ByteWriter): void {
    const { definitions } = this.types;
    // Numbering a body may number further definitions, which the loop then reaches.
    for (const index of this.definitions.items) this.type(definitions[index].body);
    out.list(this.definitions.items, (index) => out.unsigned(definitions[index].arity));
    out.list(this.nodes.items, (type) => {
      const { kind, index, parts, labels } = this.types.node(type);
      out.byte(TYPE_KINDS[kind].code);
      if (kind === 'variable' || kind === 'bound') out.unsigned(index);
      if (kind === 'named') out.unsigned(this.definitions.of(index));
      if (kind === 'tuple') out.unsigned(parts.length);
      if (kind === 'choice') out.list(labels, (label) => out.unsigned(this.strings.of(label)));
      for (const part of parts) out.unsigned(this.type(part));
    });
    for (const index of this.definitions.items) out.unsigned(this.type(definitions[index].body));
  }

  writeProcesses(out: ByteWriter): void {
    out.list(this.module.processes, ({ typeParameters, parameters, code }) => {
      out.unsigned(typeParameters).list(parameters, ({ sort, type }) => {
        out.byte(SORTS[sort].code);
        if (hasType(sort)) out.unsigned(this.type(type));
      });
      this.writeCode(out, code);
    });
  }

  private writeCode(out: ByteWriter, code: readonly Instruction[]): void {
    for (const { op, dst, args, imm, bits, types, blocks } of code) {
      if (op === 'ask') throw new BytecodeError('invalid', 'a file cannot hold `ask`');
      out.byte(OPCODES[op].code);
      let next = 0;
      for (const operand of OPCODES[op].operands) {
        if (operand === 'dst') out.unsigned(dst);
        else if (operand === 'reg') out.unsigned(args[next++]);
        else if (operand === 'regs') out.list(args, (register) => out.unsigned(register));
        else if (operand === 'int') out.signed(imm);
        else if (operand === 'long') out.long(bits);
        else if (operand === 'float') out.float(imm);
        else if (operand === 'string') out.unsigned(this.strings.of(this.module.strings[imm]));
        else if (operand === 'type') out.unsigned(this.type(types[0]));
        else if (operand === 'types') out.list(types, (type) => out.unsigned(this.type(type)));
        else if (operand === 'closure') out.list(blocks[0].captures, (register) => out.unsigned(register));
        else if (operand === 'branches') out.unsigned(blocks.length);
        else if (operand !== 'branch') out.unsigned(imm);
      }
      for (const block of blocks) this.writeCode(out, block.code);
    }
  }

  /** The debug section has strings of its own, so that leaving it out changes nothing else. */
  writeDebug(out: ByteWriter): void {
    const names = new Numbering<string>();
    const body = new ByteWriter();
    for (const index of this.definitions.items) body.unsigned(names.of(this.types.definitions[index].name));
    let previousLine = 0;
    for (const { name, parameters, code } of this.module.processes) {
      body.unsigned(names.of(name));
      for (const parameter of parameters) body.unsigned(names.of(parameter.name));
      eachInstruction(code, ({ site }) => {
        body.unsigned(site?.column ?? 0);
        if (!site) return;
        body.signed(site.line - previousLine).unsigned(site.length);
        body.unsigned(names.of(site.file)).unsigned(names.of(site.binds));
        previousLine = site.line;
      });
    }
    out.list(names.items, (name) => out.text(name)).bytes(body.finish());
  }
}

/** The bytes of a `.sambc` file. The same module always gives the same bytes. */
export function encode(module: Module, debug = true): Uint8Array<ArrayBuffer> {
  const encoder = new Encoder(module);
  // The sections are written backwards, since each one decides what the earlier ones must hold.
  const processes = new ByteWriter().section(SECTIONS.processes, (out) => encoder.writeProcesses(out));
  const types = new ByteWriter().section(SECTIONS.types, (out) => encoder.writeTypes(out));
  const body = new ByteWriter()
    .section(SECTIONS.strings, (out) => out.list(encoder.strings.items, (text) => out.text(text)))
    .bytes(types.finish())
    .bytes(processes.finish())
    .section(SECTIONS.exports, (out) => out.list([...module.exports], ([name, at]) => out.text(name).unsigned(at)))
    .section(SECTIONS.commands, (out) =>
      out.list(module.commands, ({ process, repeat, report }) =>
        out.unsigned(process).unsigned(repeat).byte(REPORTS[report].code),
      ),
    );
  if (debug) body.section(SECTIONS.debug, (out) => encoder.writeDebug(out));
  const length = HEADER.size + body.length;
  if (length > LIMITS.fileBytes) {
    throw new BytecodeError('limit', `the bytecode takes ${length} bytes, and the limit is ${LIMITS.fileBytes}`);
  }
  const content = body.finish();
  const header = new ByteWriter().bytes(MAGIC).word(lowestVersion(module)).word(length).word(checksum(content));
  const file = header.bytes(content).finish();
  // Only a file this long can have too many items, and none is written that the loader would refuse for that.
  if (length > LIMITS.items) decode(file);
  return file;
}
