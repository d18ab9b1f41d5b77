import { formatType } from '../../bytecode-spec/format-type.ts';
import { LIMITS } from '../../bytecode-spec/limits.ts';
import type { Op } from '../../bytecode-spec/opcodes.ts';
import { type Block, type Instruction, instruction, isValueSort, type Sort } from '../../bytecode-spec/program.ts';
import { isDual, type Type, type TypeKind, type TypeTable } from '../../bytecode-spec/types.ts';
import { type Details, type Diagnostic, diagnostic } from '../diagnostics.ts';
import type { Span } from '../source.ts';
import { suggest } from '../suggest.ts';
import type { Name, Process, Recursion, Statement, TypeSyntax } from '../syntax.ts';
import type { Environment, Signature } from './environment.ts';
import type { FreeNames } from './free-names.ts';
import type { Mend, TypeResolver } from './resolve-type.ts';

/** How a name is related to the first parameter of its process, for `proc rec`. */
export type Descent = 'none' | 'same' | 'smaller';

export interface Binding {
  /** Where it was bound. The text is empty for a name of the checker's own. */
  readonly name: Name;
  readonly variable: number;
  readonly sort: Sort;
  readonly type: Type;
  readonly descent: Descent;
  /** A usage that came from a `share` is released if its side leaves it unused. */
  readonly shared?: boolean;
  /** The last action on it was a write, and it is now the far side's turn, which has not had it yet. */
  readonly flipped?: boolean;
}

/** A linear name that is no longer there, and the place that took it. */
interface Spent {
  readonly spentAt: Span;
  readonly how: string;
  readonly hint: string | undefined;
}

/** What all the scopes of one definition share. */
export interface Definition {
  readonly environment: Environment;
  readonly resolver: TypeResolver;
  readonly free: FreeNames;
  readonly name: string;
  readonly recursion: Recursion;
  readonly group: ReadonlySet<Signature>;
  readonly report: (diagnostic: Diagnostic) => void;
  /** Present when the annotations of cuts may be mended. */
  readonly mend: ((scope: Scope) => Mend) | undefined;
  /** Checks a process inside a statement. */
  readonly check: (scope: Scope, process: Process) => void;
  /** How the definition wrote its types, so that errors can quote them. */
  readonly spellings: Map<Type, TypeSyntax>;
  /** What an error about a name should say of the place that binds it. */
  readonly notes: Map<Name, string>;
  variables: number;
}

const LONGEST_SPELLING = 160;

/** The names that one block of a process can see, and the core terms that it has become so far. */
export class Scope {
  readonly code: Instruction[] = [];
  readonly environment: Environment;
  readonly types: TypeTable;
  private readonly names = new Map<string, Binding | Spent>();
  /** By variable. A name that is shadowed stays here, since it must still be used. */
  private readonly linear = new Map<number, Binding>();
  /** The latest binding of each name that may be copied, even where a linear one hides it. */
  private readonly copyable = new Map<string, Binding>();
  /** The variables that may be flipped, in the order of their flips. */
  private flips: number[] = [];
  private parent: Scope | undefined;

  constructor(
    readonly definition: Definition,
    public statement: Statement,
    public typeVariables: readonly string[],
  ) {
    this.environment = definition.environment;
    this.types = definition.environment.types;
  }

  fail(span: Span, message: string, details?: Details): never {
    return this.definition.resolver.fail(span, message, details);
  }

  remark(severity: 'warning' | 'note', span: Span, message: string, details?: Details): void {
    this.definition.report(diagnostic(severity, this.definition.resolver.source, span, message, details));
  }

  resolve(syntax: TypeSyntax, mend?: Mend): Type {
    const type = this.definition.resolver.resolve(syntax, this.typeVariables, mend);
    if (!this.definition.spellings.has(type)) this.definition.spellings.set(type, syntax);
    return type;
  }

  /** A type in backticks, as the user wrote it if they did. */
  show(type: Type): string {
    const written = this.definition.spellings.get(type);
    const text = written && this.definition.resolver.source.text.slice(written.start, written.end);
    const usable = text && text.length < LONGEST_SPELLING && !/\/[/*]/.test(text);
    return `\`${usable ? text.replace(/\s+/g, ' ') : formatType(this.types, type, this.typeVariables)}\``;
  }

  describe({ sort, type }: Binding): string {
    return sort === 'server' ? `is unrestricted, of type ${this.show(type)}` : `has type ${this.show(type)}`;
  }

  emit(op: Op, fields: Partial<Instruction> = {}, span: Span = this.statement, binds = ''): void {
    this.environment.countInstruction();
    this.code.push(instruction(op, { ...fields, site: this.definition.resolver.source.site(span, binds) }));
  }

  /** Emits an instruction that writes a new variable, and gives that variable. */
  compute(op: Op, fields: Partial<Instruction>, span?: Span, binds?: string): number {
    const dst = this.definition.variables++;
    this.emit(op, { ...fields, dst }, span, binds);
    return dst;
  }

  block(own: number): Block {
    return { captures: [], own, code: this.code };
  }

  bind(binding: Binding): Binding {
    if (binding.name.text) this.names.set(binding.name.text, binding);
    if (binding.sort !== 'endpoint') this.copyable.set(binding.name.text, binding);
    else if (this.linear.set(binding.variable, binding).size > LIMITS.registers) {
      this.fail(binding.name, `more than ${LIMITS.registers} names and values are in use at once here`);
    }
    return binding;
  }

  /** Brings back the copyable name, if any, that a finished linear one has hidden. */
  reveal(text: string): void {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      const hidden = scope.copyable.get(text);
      if (hidden) return void this.names.set(text, hidden);
    }
  }

  /** Binds an endpoint. An `int` is evaluated as it is bound. */
  bindEndpoint(name: Name, variable: number, type: Type, descent: Descent): Binding {
    const binding = this.bind({ name, variable, sort: 'endpoint', type, descent });
    return this.environment.isCopyableInt(type) ? this.promote(binding) : binding;
  }

  /** A name of the checker's own, which stands at the current statement. */
  unnamed(): Name {
    return { text: '', start: this.statement.start, end: this.statement.end };
  }

  find(text: string): Binding | undefined {
    const entry = this.names.get(text);
    return entry && 'variable' in entry ? entry : undefined;
  }

  lookup(name: Name): Binding {
    const entry = this.names.get(name.text);
    if (!entry) {
      const hint = (): string | undefined =>
        this.environment.signatures.has(name.text)
          ? `\`${name.text}\` is a process: call it with \`${name.text}(...)\``
          : suggest(name.text, this.visible());
      this.fail(name, `there is no name \`${name.text}\` here`, { hint });
    }
    if ('variable' in entry) return entry;
    const related = { span: entry.spentAt, label: `\`${name.text}\` ${entry.how}` };
    return this.fail(name, `\`${name.text}\` is linear, and is used a second time`, { related, hint: entry.hint });
  }

  private *visible(): Iterable<string> {
    yield* this.names.keys();
    if (this.parent) yield* this.parent.visible();
  }

  /** Replaces a binding by what an action has made of it. */
  update(before: Binding, changes: Partial<Binding>): Binding {
    const after = { ...before, ...changes };
    this.linear.delete(before.variable);
    if (after.sort === 'endpoint') this.linear.set(after.variable, after);
    else this.copyable.set(after.name.text, after);
    if (this.names.get(before.name.text) === before) this.names.set(before.name.text, after);
    return after;
  }

  /** Moves an endpoint on to its next type. */
  advance(binding: Binding, type: Type): Binding {
    return this.update(binding, { type, descent: below(binding), flipped: false });
  }

  /** A writer hands over before each unfolding of a recursive type, so an endless one needs constant memory. */
  yieldBeforeUnfolding({ sort, type, variable }: Binding): void {
    if (sort === 'endpoint' && this.types.isWritable(type) && this.environment.startsUnfolding(type)) {
      this.emit('yield', { args: [variable] });
    }
  }

  /** Notes that a write has left the endpoint at a type that is, or may be, negative. */
  flip(binding: Binding): void {
    this.environment.spend(this.flips.length >> 2);
    this.flips = [
      ...this.flips.filter((each) => each !== binding.variable && this.linear.get(each)?.flipped),
      binding.variable,
    ];
    this.update(binding, { flipped: true });
  }

  /** Gives the far side of every flipped endpoint its turn. */
  handOver(): void {
    for (const variable of this.flips.splice(0)) {
      const binding = this.linear.get(variable);
      if (!binding?.flipped) continue;
      this.emit('force', { args: [variable] });
      this.update(binding, { flipped: false });
    }
  }

  /** Gives the variable of a binding. A linear name is then gone. */
  spend(binding: Binding, spentAt: Span = this.statement, how = 'was already used here'): number {
    if (this.linear.delete(binding.variable) && this.names.get(binding.name.text) === binding) {
      const hint = isDual(binding.type) ? COPYING[this.types.node(binding.type).kind] : undefined;
      this.names.set(binding.name.text, { spentAt, how, hint });
    }
    return binding.variable;
  }

  endpoints(): Binding[] {
    this.environment.spend(this.linear.size);
    return [...this.linear.values()].sort((a, b) => a.variable - b.variable);
  }

  use(binding: Binding): Binding {
    this.emit('use', { args: [binding.variable] });
    return this.advance(binding, this.types.part(this.types.head(binding.type), 0));
  }

  /** Infers as many `use` as the type asks for. */
  useAll(binding: Binding): Binding {
    const inner = this.environment.afterUses(binding.type);
    let current = binding;
    while (current.sort === 'endpoint' && current.type !== inner) current = this.use(current);
    return current;
  }

  /** Turns a `?` endpoint into a server, or an `int` endpoint into its value. Leaves any other name as it is. */
  promote(binding: Binding): Binding {
    if (binding.sort !== 'endpoint' || !this.environment.isPromotable(binding.type)) return binding;
    const used = this.useAll(binding);
    const head = this.types.head(used.type);
    const isServer = this.types.node(head).kind === 'bang';
    const variable = this.compute(isServer ? 'why' : 'read', { args: [used.variable] }, undefined, used.name.text);
    if (!isServer) return this.update(used, { variable, sort: 'int' });
    return this.update(used, { variable, sort: 'server', type: this.types.part(head, 0), descent: below(used) });
  }

  /** Promotes a name that the current statement is not the last to need. */
  keepIfNeeded(binding: Binding): Binding {
    return this.definition.free.isNeededAgain(this.statement, binding.name.text) ? this.promote(binding) : binding;
  }

  /** The endpoint that an action is on, after any `use` that it needs, with the unfolded type. */
  subject(name: Name, kind: TypeKind, positive: boolean, action: string): [Binding, Type] {
    const found = this.lookup(name);
    const binding = kind === 'affine' && !positive ? found : this.useAll(found);
    if (binding.sort !== 'endpoint' || !this.types.is(binding.type, kind, positive)) this.cannot(action, name, binding);
    return [binding, this.types.head(binding.type)];
  }

  cannot(action: string, name: Name, binding: Binding, advice?: string): never {
    const hint = binding.sort === 'server' ? `start a session with \`call ${name.text}(y)\`` : this.nextAction(binding);
    const label = `\`${name.text}\` ${this.describe(binding)} here`;
    const note = this.definition.notes.get(binding.name);
    const related = note === undefined ? undefined : { span: binding.name, label: note };
    return this.fail(name, `cannot ${action} \`${name.text}\``, { label, related, hint: advice ?? hint });
  }

  /** Says what the protocol asks for next. */
  nextAction({ name, sort, type }: Binding): string | undefined {
    const head = this.types.head(type);
    const form = NEXT_ACTIONS[this.types.node(head).kind]?.[head & 1];
    return isValueSort(sort) || !form ? undefined : `the next action on it is ${form.replaceAll('$', name.text)}`;
  }

  /** Drops an endpoint that the process does not use, if its type allows that. */
  drop(binding: Binding): void {
    if (this.types.is(binding.type, 'affine', false)) this.emit('discard', { args: [this.spend(binding)] });
    else if (binding.shared && this.types.is(binding.type, 'state', false)) {
      this.emit('release', { args: [this.spend(binding)] });
    } else if (this.promote(binding) === binding) {
      const { name } = binding;
      this.fail(this.statement, `this process ends, but the session \`${name.text}\` is not finished`, {
        label: `\`${name.text}\` still has type ${this.show(binding.type)}`,
        related: { span: name, label: `\`${name.text}\` is bound here` },
        hint: this.find(name.text) === binding ? this.nextAction(binding) : 'a later binding of the name hides it',
      });
    }
  }

  /** Ends the block with an instruction, after the drops that are inferred. */
  end(op: Op, fields?: Partial<Instruction>): void {
    for (const binding of this.endpoints()) this.drop(binding);
    this.emit(op, fields);
  }

  /** A scope with no names, for a closure that the checker makes itself. */
  empty(): Scope {
    const inner = new Scope(this.definition, this.statement, this.typeVariables);
    inner.parent = this;
    return inner;
  }

  /** The scope of one branch, which gets every linear name. */
  branch(mentioned: Iterable<string>): Scope {
    const inner = this.empty();
    inner.flips = [...this.flips];
    for (const [variable, binding] of this.linear) {
      inner.linear.set(variable, binding);
      if (this.names.get(binding.name.text) === binding) inner.names.set(binding.name.text, binding);
    }
    this.environment.spend(this.linear.size);
    for (const text of mentioned) {
      this.environment.spend(1);
      const entry = this.names.get(text);
      if (entry) inner.names.set(text, entry);
    }
    return inner;
  }

  /** The scope of a closure, which takes with it the linear names that it mentions. */
  split(mentioned: Iterable<string>, except?: string): Scope {
    const inner = this.empty();
    for (const text of mentioned) {
      this.environment.spend(1);
      const entry = text === except ? undefined : this.names.get(text);
      if (!entry) continue;
      if ('variable' in entry) {
        const binding = inner.bind(this.keepIfNeeded(entry));
        this.spend(binding, this.statement, 'went to the process inside this');
      } else inner.names.set(text, entry);
    }
    inner.flips = this.flips.filter((variable) => inner.linear.has(variable));
    return inner;
  }
}

/** The descent of what an action on `binding` leaves or binds. */
export const below = ({ descent }: Binding): Descent => (descent === 'none' ? 'none' : 'smaller');

/** How to use a negative endpoint of each kind more than once. */
const COPYING: Partial<Record<TypeKind, string>> = {
  int: 'an `int` can be copied, and an `lint` cannot',
  bool: 'a `!lbool` can be copied, and an `lbool` cannot',
  string: 'a `!lstring` can be copied, and an `lstring` cannot',
  state: 'to give a cell to two processes, write `share c { ... || ... }`',
};

/** For each kind of type and for its dual. */
const NEXT_ACTIONS: Partial<Record<TypeKind, [string, string]>> = {
  close: ['`close $`', '`wait $`'],
  int: ['`let $ ...`', 'to read it in an expression'],
  bool: ['`let $ ...`', 'to read it in an expression'],
  string: ['`let $ ...`', 'to read it in an expression'],
  send: ['`send $(...)`', '`recv $(...)`'],
  choice: ['to select a label, `#label $`', '`case $ of { ... }`'],
  bang: ['`!$(...)`', '`call $(...)`'],
  affine: ['`affine $`', '`use $` or `discard $`'],
  state: ['`cell $(...)`', '`take $(...)` or `release $`'],
  statel: ['`empty $`', '`put $(...)`'],
  sendty: ['`sendty $(...)`', '`recvty $(...)`'],
  variable: ['to forward it or pass it on', 'to forward it or pass it on'],
};
