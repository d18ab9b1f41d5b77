import type { Source } from '../source.ts';
import type {
  Binder,
  Expression,
  FunctionDeclaration,
  Iteration,
  Name,
  ParameterSyntax,
  Pattern,
  Process,
  ProcessDeclaration,
  Reference,
  Statement,
  TypeDeclaration,
  TypeSyntax,
} from '../syntax.ts';
import { isBuiltInAction, isBuiltInFunction, isBuiltInType } from './built-ins.ts';
import { memberNamed } from './members.ts';
import type { Namespace } from './namespace.ts';
import { expressionsIn, patternsIn, processesIn, subjectOf } from './parts.ts';
import { Resolution } from './resolution.ts';
import {
  type AnySymbol,
  type FunctionSymbol,
  type LocalSymbol,
  Nesting,
  type ProcessSymbol,
  type TypeSymbol,
  type TypeVariableSymbol,
} from './symbols.ts';
import { unknownFunction, unknownLocal, unknownProcess, unknownType } from './unknown-names.ts';
import type { StatementUsage } from './usage.ts';

// Binds each name of a definition to its symbol. In
//
//     proc p(x: ~int) { letc x: lint { let x 1 }; println(x); () }
//
// the first `x` gets one symbol, and the other three get a second, which hides the first.

export function resolveType(namespace: Namespace, symbol: TypeSymbol, declaration: TypeDeclaration): Resolution {
  const resolver = new Resolver(namespace, symbol.source, { mayNameLaterTypes: true });
  resolver.signature(symbol, declaration.parameters, []);
  resolver.type(declaration.body);
  return resolver.resolution;
}

/** `group` has the names of the processes that are defined together with this one. */
export function resolveProcess(
  namespace: Namespace,
  symbol: ProcessSymbol,
  { typeParameters, linear, unrestricted, body }: ProcessDeclaration,
  group: ReadonlySet<string>,
): Resolution {
  const resolver = new Resolver(namespace, symbol.source, { group });
  resolver.signature(symbol, typeParameters, [...linear, ...unrestricted]);
  resolver.process(body);
  return resolver.resolution;
}

export function resolveFunction(
  namespace: Namespace,
  symbol: FunctionSymbol,
  { typeParameters, parameters, result, body }: FunctionDeclaration,
): Resolution {
  const resolver = new Resolver(namespace, symbol.source, {});
  resolver.signature(symbol, typeParameters, parameters);
  resolver.type(result);
  resolver.expression(body);
  return resolver.resolution;
}

interface Setting {
  readonly mayNameLaterTypes?: boolean;
  readonly group?: ReadonlySet<string>;
}

class Resolver {
  readonly resolution: Resolution;
  private readonly locals = new Nesting<LocalSymbol>();
  private readonly typeVariables = new Nesting<TypeVariableSymbol>();
  private localCount = 0;
  /** The statement that the walk is in, and how many locals were bound before it. */
  private statementUsage: StatementUsage | undefined;
  private firstOfStatement = 0;
  /** The `x` of the `let x e` that the walk is in. */
  private provided: LocalSymbol | undefined;

  constructor(
    private readonly namespace: Namespace,
    private readonly source: Source,
    private readonly setting: Setting,
  ) {
    this.resolution = new Resolution(source);
  }

  signature(
    symbol: TypeSymbol | ProcessSymbol | FunctionSymbol,
    typeParameters: readonly Name[],
    parameters: readonly ParameterSyntax[],
  ): void {
    this.note(symbol.name, symbol);
    for (const name of typeParameters) this.bindType(name, 'type variable');
    for (const { name, type } of parameters) this.binder({ name, annotation: type });
  }

  type({ prefixes, atom }: TypeSyntax): void {
    const outer = this.typeVariables.innermost;
    for (const prefix of prefixes) {
      if ('binder' in prefix) this.bindType(prefix.binder, 'bound type');
      if ('payload' in prefix) this.type(prefix.payload);
    }
    if (atom.kind === 'group') this.type(atom.type);
    if ('arms' in atom) for (const arm of atom.arms) this.type(arm.type);
    if (atom.kind === 'name') {
      this.note(atom.name, this.typeNamed(atom.name));
      for (const argument of atom.args) this.type(argument);
    }
    this.typeVariables.leaveTo(outer);
  }

  /** `bindOwn` binds the names that the process starts with. */
  process(process: Process, bindOwn?: () => void): void {
    const locals = this.locals.innermost;
    const typeVariables = this.typeVariables.innermost;
    const firstOwn = this.localCount;
    bindOwn?.();
    for (const statement of process) this.statement(statement);
    this.resolution.usage.close(process, firstOwn);
    this.locals.leaveTo(locals);
    this.typeVariables.leaveTo(typeVariables);
  }

  private statement(statement: Statement): void {
    const usage = this.resolution.usage.open(statement);
    this.statementUsage = usage;
    this.firstOfStatement = this.localCount;
    const name = subjectOf(statement);
    const subject = name && this.use(name);
    if ('other' in statement) this.use(statement.other);
    this.provided = statement.kind === 'let' || statement.kind === 'let!' ? subject : undefined;
    this.expressions(expressionsIn(statement));
    this.provided = undefined;

    if (statement.kind === 'invoke') {
      this.note(statement.callee, this.processNamed(statement.callee));
      for (const type of statement.types ?? []) this.type(type);
    } else if (statement.kind === 'cut' || statement.kind === 'ccut') {
      this.process(statement.body, () => usage.bound.push(this.binder(statement.binder)));
      this.locals.add(usage.bound[0]);
    } else if (statement.kind === 'loop') {
      if (statement.carried) usage.bound = this.pattern(statement.carried.pattern);
      this.process(statement.body, () => this.pattern(statement.item));
    } else if ('payload' in statement && statement.payload.kind === 'process') {
      const { binder, body } = statement.payload;
      this.process(body, () => this.binder(binder));
    } else if (statement.kind === 'local') usage.bound = this.pattern(statement.pattern);
    else if (statement.kind === 'sendty') this.type(statement.type);
    else if (statement.kind === 'recvty') this.bindType(statement.variable, 'type variable');
    else if ('binder' in statement) usage.bound.push(this.binder(statement.binder));
    else if ('annotation' in statement && statement.annotation) this.type(statement.annotation);
    else for (const inner of processesIn(statement)) this.process(inner);
  }

  expression(expression: Expression): void {
    const outer = this.locals.innermost;
    switch (expression.kind) {
      case 'name':
        this.use(expression.name);
        break;
      case 'unary':
        this.expression(expression.operand);
        break;
      case 'chain':
        this.expressions(expression.operands);
        break;
      case 'tuple':
      case 'array':
        this.expressions(expression.parts);
        break;
      case 'map':
        for (const { key, value } of expression.entries) this.expressions([key, value]);
        break;
      case 'index':
        this.expressions([expression.target, ...expression.keys]);
        break;
      case 'call':
        this.note(expression.callee, this.functionNamed(expression.callee));
        for (const type of expression.types ?? []) this.type(type);
        this.expressions(expression.args);
        break;
      case 'conditional':
        for (const { condition, value } of expression.arms) this.expressions([condition, value]);
        this.expression(expression.otherwise);
        break;
      case 'locals':
        for (const { pattern, value } of expression.locals) {
          this.expression(value);
          this.pattern(pattern);
        }
        this.expression(expression.body);
        break;
      case 'fold':
        this.iteration(expression);
        this.expression(expression.body);
    }
    this.locals.leaveTo(outer);
  }

  private expressions(expressions: readonly Expression[]): void {
    for (const expression of expressions) this.expression(expression);
  }

  private iteration({ item, over, upTo, carried }: Iteration): void {
    this.expression(over);
    if (upTo) this.expression(upTo);
    if (carried) {
      this.expression(carried.value);
      this.pattern(carried.pattern);
    }
    this.pattern(item);
  }

  private pattern(whole: Pattern): LocalSymbol[] {
    const bound: LocalSymbol[] = [];
    for (const pattern of patternsIn(whole)) {
      if (pattern.annotation) this.type(pattern.annotation);
      if (pattern.kind === 'name') bound.push(this.binder({ name: pattern.name, annotation: null }));
    }
    return bound;
  }

  private binder({ name, annotation }: Binder): LocalSymbol {
    if (annotation) this.type(annotation);
    const { locals, source } = this;
    const order = this.localCount++;
    const hides = locals.find(name.text);
    return this.note(name, locals.add({ kind: 'local', name, source, order, hides, previous: locals.innermost }));
  }

  private bindType(name: Name, kind: TypeVariableSymbol['kind']): void {
    const { typeVariables, source } = this;
    const previous = typeVariables.innermost;
    const level = previous?.kind === kind ? previous.level + 1 : 0;
    this.note(name, typeVariables.add({ kind, name, source, level, hides: typeVariables.find(name.text), previous }));
  }

  private use(name: Name): LocalSymbol | undefined {
    const symbol = this.locals.find(name.text);
    if (!symbol) {
      this.note(name, unknownLocal(name, this.locals.innermost, this.namespace));
      return undefined;
    }
    if (symbol === this.provided && symbol.hides && this.statementUsage) {
      this.resolution.hiddenReads.set(name, symbol);
      this.resolution.usage.mayRead(this.statementUsage, symbol.hides);
      return this.note(name, symbol.hides);
    }
    if (symbol.order < this.firstOfStatement) this.statementUsage?.mentioned.push(symbol);
    return this.note(name, symbol);
  }

  private typeNamed(name: Reference): AnySymbol {
    const { namespace, typeVariables, source } = this;
    if (name.module) return memberNamed(namespace, 'types', name, name.module, source);
    const later = this.setting.mayNameLaterTypes ? namespace.laterTypes.get(name.text) : undefined;
    const symbol = typeVariables.find(name.text) ?? namespace.find('types', name.text) ?? later;
    if (symbol) return symbol;
    if (isBuiltInType(name.text)) return { kind: 'built-in type', word: name.text };
    if (namespace.isIncomplete) return { kind: 'type', name, source, declaration: undefined };
    return unknownType(name, typeVariables.innermost, namespace);
  }

  private processNamed(name: Reference): AnySymbol {
    const { namespace, source } = this;
    if (name.module) return memberNamed(namespace, 'processes', name, name.module, source);
    const symbol = namespace.find('processes', name.text) ?? namespace.predefined(name.text);
    if (symbol) return symbol;
    if (isBuiltInAction(name.text)) return { kind: 'built-in action', word: name.text };
    if (namespace.isIncomplete) return { kind: 'process', name, source, declaration: undefined };
    return unknownProcess(name, this.setting.group ?? new Set(), namespace);
  }

  private functionNamed(name: Reference): AnySymbol {
    const { namespace, source, statementUsage } = this;
    if (name.module) return memberNamed(namespace, 'functions', name, name.module, source);
    const symbol = namespace.find('functions', name.text);
    if (symbol) return symbol;
    if (name.text === 'eof' && statementUsage) statementUsage.asksForInput = true;
    if (isBuiltInFunction(name.text)) return { kind: 'built-in function', word: name.text };
    if (namespace.isIncomplete) return { kind: 'function', name, source, declaration: undefined };
    return unknownFunction(name, !!this.locals.find(name.text), namespace);
  }

  private note<Meaning extends AnySymbol>(name: Name, symbol: Meaning): Meaning {
    this.resolution.symbols.set(name, symbol);
    return symbol;
  }
}
