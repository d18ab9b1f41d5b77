import type { Binder, Definition, Expression, Payload, Process, Statement, Term } from './terms.ts';
import { dual, PARAMETER, showType, type TypeDefinition } from './types.ts';

function expression(value: Expression): string {
  switch (value.kind) {
    case 'literal':
      return JSON.stringify(value.value);
    case 'unary':
      return `${value.operator}(${expression(value.operand)})`;
    case 'binary':
      return `(${expression(value.left)} ${value.operator} ${expression(value.right)})`;
    default:
      return value.name;
  }
}

const typed = ({ name, type }: Binder) => `${name}: ${showType(type)}`;
const indented = (body: Process, margin: string) => `\n${margin}  ${process(body, `${margin}  `)}\n${margin}`;

/** Whether a cell's content has its outer `affine` can depend on the annotation, so there it is always written. */
function payload(given: Payload, margin: string, annotate: boolean): string {
  if (given.kind === 'name') return given.name;
  if (given.kind === 'value') return expression(given.value);
  return `${annotate ? typed(given.binder) : given.binder.name}.${indented(given.body, margin)}`;
}

function action(statement: Statement, margin: string): string {
  const { kind } = statement;
  switch (kind) {
    case 'end':
      return '()';
    case 'sleep':
      return 'sleep 0';
    case 'print':
    case 'println':
      return `${kind}(${expression(statement.value)})`;
    case 'letc':
      return `letc ${typed(statement.binder)} {${indented(statement.body, margin)}}`;
    case 'why':
      return `?${statement.name}`;
    case 'select':
      return `#${statement.label} ${statement.name}`;
    case 'send':
    case 'cell':
    case 'put':
      return `${kind} ${statement.name}(${payload(statement.payload, margin, kind !== 'send')})`;
    case 'sendty':
      return `sendty ${statement.name}(${showType(statement.type)})`;
    case 'recvty':
      return `recvty ${statement.name}(${statement.variable})`;
    case 'serve':
      return `!${statement.name}(${statement.binder.name})`;
    case 'recv':
    case 'call':
      return `${kind} ${statement.name}(${statement.binder.name})`;
    case 'take':
      return `take ${statement.name}(${typed(statement.binder)})`;
    case 'case': {
      const arms = Object.entries(statement.arms).map(([label, body]) => `|#${label}:${indented(body, margin)}`);
      return `case ${statement.name} of { ${arms.join('')}}`;
    }
    case 'fwd':
    case 'fwd!':
      return `${kind} ${statement.name} ${statement.other}`;
    case 'let':
    case 'let!':
      return `${kind} ${statement.name} ${expression(statement.value)}`;
    case 'scan':
    case 'scanc':
      return `${kind}(${statement.name})`;
    case 'invoke': {
      const linear = statement.linear.map((each) => payload(each, margin, false));
      return header(statement.callee, statement.types.map(showType), linear, statement.servers);
    }
    default:
      return `${kind} ${'name' in statement ? statement.name : ''}`;
  }
}

function header(name: string, types: readonly string[], linear: readonly string[], servers: readonly string[]) {
  const generic = types.length > 0 ? `<${types.join(', ')}>` : '';
  return `${name}${generic}(${linear.join(', ')}${servers.length > 0 ? `; ${servers.join(', ')}` : ''})`;
}

function process(code: Process, margin: string): string {
  const lines: string[] = [];
  for (const [at, statement] of code.entries()) {
    if (!('body' in statement) || statement.kind === 'letc') {
      lines.push(action(statement, margin));
      continue;
    }
    const [left, right] = [statement.body, code.slice(at + 1)].map((side) => indented(side, margin));
    if (statement.kind === 'if') lines.push(`if ${expression(statement.value)} then {${left}} else {${right}}`);
    else if ('binder' in statement) {
      const { name, type } = statement.binder;
      lines.push(`${statement.kind} {${left}|${typed({ name, type: dual(type) })}|${right}}`);
    } else lines.push(`${statement.kind}${'name' in statement ? ` ${statement.name}` : ''} {${left}||${right}}`);
    break;
  }
  return lines.join(`;\n${margin}`);
}

function typeGroup(group: readonly TypeDefinition[]) {
  const members = group.map(({ name, body }) => `${name}(${PARAMETER}) { ${showType(body)} }`);
  return `type ${group[0].body.dual ? 'corec' : 'rec'} ${members.join('\nand ')};;\n`;
}

function definition({ name, variables, linear, servers, body }: Definition) {
  return `${header(name, variables, linear.map(typed), servers.map(typed))} {${indented(body, '')}}`;
}

/** The CLASS source of a term. */
export function print({ types, definitions, main }: Term): string {
  const group = definitions.length > 0 ? `proc unsafe_rec ${definitions.map(definition).join('\nand ')};;\n` : '';
  return `${types.map(typeGroup).join('')}${group}proc main() {${indented(main, '')}};;\n`;
}
