import type { Expression } from '../expression-terms.ts';
import { type Binder, mentions, type Payload, type Process, type Statement } from '../terms.ts';
import { dual, isCopyable, isDisposable, type Type } from '../types.ts';
import { boundBy, expression, iteration, local, namesIn } from './expressions.ts';
import { type Scope, type Style, spell } from './style.ts';
import { sessionType } from './types.ts';

type Of<Kind> = Statement & { kind: Kind };

/** Where a process is written. `exit` is the statement that its closing brace stands for. */
export interface Setting {
  readonly scope: Scope;
  readonly margin: string;
  readonly exit: 'resume' | 'continue' | undefined;
}

const IMPLIES_PAR = ['invoke', 'close', 'discard', 'release'];

export class ProcessPrinter {
  constructor(private readonly style: Style) {}

  /** A process between brackets, on lines of its own. */
  indented(code: Process, scope: Scope, { margin }: Pick<Setting, 'margin'>, exit?: Setting['exit']): string {
    const inner = `${margin} `;
    return `\n${inner}${this.sequence(code, { scope, margin: inner, exit })}\n${margin}`;
  }

  private sequence(code: Process, start: Setting): string {
    const lines: string[] = [];
    let setting = start;
    for (const [at, statement] of code.entries()) {
      const rest = () => code.slice(at + 1);
      this.style.note(statement.kind === 'scan' ? `scan ${statement.unit}` : statement.kind);
      if (statement.inferred) {
        this.style.note(`inferred ${statement.kind === 'par' ? 'discard' : statement.kind}`);
        if (at === code.length - 1) lines.push('()');
      } else if (this.takesTheRest(statement)) {
        lines.push(this.compound(statement, rest(), setting));
        break;
      } else if (statement.kind !== setting.exit || ('value' in statement && statement.value)) {
        const [text, scope] = this.action(statement, rest, setting);
        lines.push(text);
        setting = { ...setting, scope };
      }
    }
    return lines.join(`;\n${start.margin}`) || '()';
  }

  private takesTheRest(statement: Statement): statement is Statement & { body: Process } {
    if (!('body' in statement) || ['letc', 'block', 'loop', 'for'].includes(statement.kind)) return false;
    const [first] = statement.body;
    const mayBeImplied = statement.kind === 'par' && IMPLIES_PAR.includes(first.kind) && !first.inferred;
    return !(mayBeImplied && this.style.uses('p(); Q', 0.7));
  }

  /** A form whose right side is all that follows. */
  private compound(statement: Statement & { body: Process }, rest: Process, setting: Setting): string {
    if (statement.kind === 'if') return this.conditional([statement, ...rest], setting, false);
    const subject = 'name' in statement ? ` ${spell(setting.scope, statement.name)}` : '';
    return `${statement.kind}${subject} {${this.sides(statement, rest, setting)}}`;
  }

  private sides(statement: Statement & { body: Process }, rest: Process, setting: Setting): string {
    const { style } = this;
    const isCut = 'binder' in statement;
    const scope = isCut ? this.bind(statement.binder, setting, () => [...statement.body, ...rest]) : setting.scope;
    const left = this.indented(statement.body, scope, setting);
    const bar = isCut
      ? `|${spell(scope, statement.binder.name)}: ${sessionType(style, dual(statement.binder.type))}|`
      : '||';
    const [next] = rest;
    const isAlike = next.kind === statement.kind && !next.inferred && !('name' in next);
    if (isAlike && 'body' in next && style.uses('a chain of sides', 0.6)) {
      return left + bar + this.sides(next, rest.slice(1), { ...setting, scope });
    }
    return left + bar + this.indented(rest, scope, setting, setting.exit);
  }

  /** An `if` with its other side. That of a block need not be written if it does nothing. */
  private conditional([first, ...rest]: Process, setting: Setting, isBlock: boolean): string {
    const { style } = this;
    const { value, body } = first as Of<'if'>;
    const side = (code: Process) => `{${this.indented(code, setting.scope, setting, setting.exit)}}`;
    const head = `if ${expression(style, setting.scope, value, 1)} ${style.uses('then') ? 'then ' : ''}`;
    const taken = side(body);
    const isEmpty = /^\{\s*\(\)\s*\}$/.test(taken);
    if (isBlock && rest[0].kind === 'resume' && !isEmpty) return head + taken;
    if (rest[0].kind === 'if' && style.uses('else if', 0.7))
      return `${head}${taken} else ${this.conditional(rest, setting, isBlock)}`;
    return `${head}${taken} ${style.uses('no else', 0.1) ? '' : 'else '}${side(rest)}`;
  }

  private bind({ name, type }: Binder, { scope }: Setting, within: () => Process): Scope {
    return this.style.bind(scope, [{ name, isValue: isCopyable(type) }], () => mentions(within()));
  }

  private binder({ name, type }: Binder, scope: Scope, isNeeded = false): string {
    const isTyped = isNeeded || this.style.uses('a binder with a type', 0.15);
    if (!isTyped) this.style.note('a binder without a type');
    return spell(scope, name) + (isTyped ? `: ${sessionType(this.style, type)}` : '');
  }

  private payload(given: Payload, setting: Setting, isStored = false): string {
    if (given.kind === 'name') return spell(setting.scope, given.name);
    if (given.kind === 'value') return expression(this.style, setting.scope, given.value);
    const scope = this.bind(given.binder, setting, () => given.body);
    const binder = this.binder(given.binder, scope, isStored && needsAnnotation(dual(given.binder.type)));
    return `${binder}.${this.indented(given.body, scope, setting)}`;
  }

  /** A statement that a `;` may follow, and the scope after it. */
  private action(statement: Statement, rest: () => Process, setting: Setting): [string, Scope] {
    const { style } = this;
    const { scope: outer } = setting;
    const subject = 'name' in statement ? spell(outer, statement.name) : '';
    switch (statement.kind) {
      case 'letc':
        return this.letc(statement, rest, setting);
      case 'recv':
      case 'call':
      case 'take':
      case 'serve': {
        const { kind, binder } = statement;
        const scope = this.bind(binder, setting, rest);
        const bound = this.binder(binder, scope, kind === 'take' && needsAnnotation(binder.type));
        if (kind === 'recv' && style.uses('x -> y', 0.2)) return [`${subject} -> ${bound}`, scope];
        return [`${kind === 'serve' ? '!' : `${kind} `}${subject}(${bound})`, scope];
      }
      case 'local': {
        const scope = style.bind(outer, boundBy(statement.local.pattern), () => mentions(rest()));
        return [`let ${local(style, outer, scope, statement.local)}`, scope];
      }
      case 'loop': {
        const { item, carried } = statement.iteration;
        const after = style.bind(outer, boundBy(carried?.pattern), () => mentions([...statement.body, ...rest()]));
        const kept = boundBy(carried?.pattern).map(({ name }) => name);
        const inner = style.bind(after, boundBy(item), () => mentions(statement.body, new Set(kept)));
        const body = this.indented(statement.body, inner, setting, 'continue');
        return [`${iteration(style, outer, inner, statement.iteration)} {${body}}`, after];
      }
      default:
        return [this.simpleAction(statement, subject, setting), outer];
    }
  }

  private letc({ binder, body }: Of<'letc'>, rest: () => Process, setting: Setting): [string, Scope] {
    const { style } = this;
    const [first] = body;
    const hidden =
      first.kind === 'let' && first.name === binder.name ? lastValue(first.value, setting.scope) : undefined;
    const isOwn = ({ kind, name }: { kind: string; name?: string }) => kind === 'name' && name === binder.name;
    const follows = first.kind === 'invoke' && first.types.length === 0 && first.linear.some(isOwn);
    const annotation =
      follows && style.uses('a letc without a type', 0.7) ? '' : `: ${sessionType(style, binder.type)}`;
    // In `let x e`, an `x` in `e` is the value that the endpoint hides.
    if (hidden && first.kind === 'let' && !mentions(rest()).has(hidden.name) && style.uses('let x x', 0.5)) {
      const text = `letc ${hidden.spelling}${annotation} { let ${hidden.spelling} ${expression(style, setting.scope, first.value)} }`;
      return [text, { name: binder.name, spelling: hidden.spelling, isValue: false, outer: setting.scope }];
    }
    const scope = this.bind(binder, setting, () => [...body, ...rest()]);
    return [`letc ${spell(scope, binder.name)}${annotation} {${this.indented(body, scope, setting)}}`, scope];
  }

  /** A statement that binds no name for what follows. */
  private simpleAction(statement: Statement, subject: string, setting: Setting): string {
    const { style } = this;
    const { scope } = setting;
    const { kind } = statement;
    const value = (given: Expression) => expression(style, scope, given);
    switch (kind) {
      case 'end':
        return '()';
      case 'par':
        return this.sequence(statement.body, { ...setting, exit: undefined });
      case 'block':
        return this.conditional(statement.body, { ...setting, exit: 'resume' }, true);
      case 'continue':
        if (setting.exit === 'resume') style.note('an early continue');
        return statement.value ? `continue ${value(statement.value)}` : 'continue';
      case 'sleep':
        if (statement.value.kind !== 'literal') style.note('a computed sleep');
        return `sleep ${value(statement.value)}`;
      case 'print':
      case 'println': {
        const text = value(statement.value);
        return text.startsWith('"') && style.uses('print without parentheses', 0.1)
          ? `${kind} ${text}`
          : `${kind}(${text})`;
      }
      case 'eprint':
      case 'eprintln':
      case 'assert':
      case 'fail':
        return `${kind}(${value(statement.value)})`;
      case 'why':
        return `?${subject}`;
      case 'select':
        return `#${statement.label} ${subject}`;
      case 'send':
      case 'cell':
      case 'put': {
        const payload = this.payload(statement.payload, setting, kind !== 'send');
        if (kind !== 'send' || !style.uses('x <- e', 0.2)) return `${kind} ${subject}(${payload})`;
        return `${subject} <- ${statement.payload.kind === 'closure' ? `{${payload}}` : payload}`;
      }
      case 'sendty':
        return `sendty ${subject}(${sessionType(style, statement.type)})`;
      case 'recvty':
        return `recvty ${subject}(${statement.variable})`;
      case 'case': {
        const arm = ([label, body]: [string, Process]) =>
          `|#${label}:${this.indented(body, scope, setting, setting.exit)}`;
        return `case ${subject} of { ${Object.entries(statement.arms).map(arm).join('')}}`;
      }
      case 'fwd':
      case 'fwd!':
        return `${kind === 'fwd' && style.uses('forward', 0.1) ? 'forward' : kind} ${subject} ${spell(scope, statement.other)}`;
      case 'let':
      case 'let!':
        return `${kind} ${subject} ${value(statement.value)}`;
      case 'scan':
        return `${statement.unit === 'character' ? 'scanc' : 'scan'}(${subject})`;
      case 'invoke':
        return this.invocation(statement, setting);
      case 'for':
        return this.iterate(statement, subject, setting);
      default:
        return `${kind === 'release' && style.uses('drop', 0.2) ? 'drop' : kind} ${subject}`;
    }
  }

  private invocation({ callee, types, linear, servers }: Of<'invoke'>, setting: Setting): string {
    const { style } = this;
    if (!/\d$/.test(callee)) style.note(callee);
    const isInferred = types.length === 0 || (style.extended && style.uses('a process without type arguments', 0.4));
    const written = isInferred ? [] : types.map((type) => sessionType(style, type));
    const payloads = linear.map((each) => this.payload(each, setting));
    return header(
      callee,
      written,
      payloads,
      servers.map((each) => expression(style, setting.scope, each)),
    );
  }

  private iterate({ input, binder, seed, value, body }: Of<'for'>, result: string, setting: Setting): string {
    const { style } = this;
    const names = [
      { name: input, isValue: isCopyable(dual(binder.type)) },
      { name: binder.name, isValue: isCopyable(binder.type) },
    ];
    const scope = style.bind(setting.scope, names, () => mentions(body));
    const head = `for ${spell(scope, input)}: ${sessionType(style, binder.type)} to ${spell(scope, binder.name)}`;
    const given = `${this.payload(seed, setting)}, ${result}; ${expression(style, setting.scope, value)}`;
    return `${head} (${given}) {${this.indented(body, scope, setting)}}`;
  }
}

export function header(name: string, types: readonly string[], linear: readonly string[], servers: readonly string[]) {
  const generic = types.length > 0 ? `<${types.join(', ')}>` : '';
  return `${name}${generic}(${linear.join(', ')}${servers.length > 0 ? `; ${servers.join(', ')}` : ''})`;
}

/** Where a cell's content could be dropped as it is, only an annotation says that its outer `affine` is meant. */
function needsAnnotation(content: Type): boolean {
  return content.kind !== 'affine' || isDisposable(content.next);
}

/** The latest value in scope that an expression uses. */
function lastValue(value: Expression, scope: Scope): Scope {
  const used = namesIn(value);
  let found = scope;
  while (found && !(found.isValue && used.has(found.name))) found = found.outer;
  return found;
}
