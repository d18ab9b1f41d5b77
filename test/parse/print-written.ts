// Prints a written tree from its fields alone, with no look at the source. Only spaces are its own.

const list = (items, print, separator = ',') => items.map((item) => print(item)).join(separator);
const optional = (value, print) => (value ? print(value) : '');
const text = (name) => name.text;
const braced = (body) => `{${sequence(body)}}`;
const annotation = (written) => optional(written, () => `:${type(written)}`);
const binder = (written) => written.name.text + annotation(written.annotation ?? written.type);
const types = (written) => optional(written, () => `<${list(written, type)}>`);
const arms = (written, print) => `of{${list(written, ({ label, body }) => `|#${label.text}:${print(body)}`, '')}}`;
const alternate = (operands, between) => operands.map((each, at) => `${each} ${between[at] ?? ''} `).join('');
const twoLists = ({ linear, unrestricted }, print) =>
  `(${list(linear, print)}${unrestricted.length > 0 ? ';' : ''}${list(unrestricted, print)})`;
const local = (written) => `${pattern(written.pattern)}=${expression(written.value)}`;
const payload = (written) =>
  written.kind === 'closure' ? `${binder(written.binder)}.${sequence(written.body)}` : expression(written);

function iteration({ item, over, upTo, carried }) {
  const range = optional(upTo, () => `..${expression(upTo)}`);
  return `for ${pattern(item)} in ${expression(over)}${range} ${optional(carried, () => `with ${local(carried)}`)}`;
}

function pattern(written) {
  const shape = written.kind === 'tuple' ? `(${list(written.parts, pattern)})` : (written.name?.text ?? '_');
  return shape + annotation(written.annotation);
}

const byKind = (printers) => (node) => printers[node.kind](node);

const prefix = byKind({
  message: (node) => `${node.word} ${type(node.payload)};`,
  binder: (node) => `${node.word} ${node.binder.text};`,
  word: (node) => `${node.word} `,
});

const type = byKind({
  infix: (node) => alternate(node.operands.map(type), node.operators.map(text)),
  prefixed: (node) => list(node.prefixes, prefix, '') + type(node.rest),
  constant: (node) => node.word,
  choice: (node) => `${node.keyword} ${arms(node.arms, type)}`,
  group: (node) => `{${type(node.type)}}`,
  name: (node) => node.name.text + optional(node.args, () => `(${list(node.args, type)})`),
});

const expression = byKind({
  int: text,
  float: text,
  string: text,
  bool: text,
  name: (node) => node.name.text,
  group: (node) => `(${expression(node.value)})`,
  unary: (node) => list(node.operators, text, '') + expression(node.operand),
  chain: (node) => alternate(node.operands.map(expression), node.operators.map(text)),
  tuple: (node) => `(${list(node.parts, expression)})`,
  array: (node) => `[${list(node.parts, expression)}${node.hasLastComma ? ',' : ''}]`,
  map: ({ entries, hasLastComma }) =>
    `[${list(entries, ({ key, value }) => `${expression(key)}:${expression(value)}`) || ':'}${hasLastComma ? ',' : ''}]`,
  index: (node) => `${expression(node.target)}[${list(node.keys, expression, '][')}]`,
  call: (node) => `${node.callee.text}${types(node.types)}(${list(node.args, expression)})`,
  conditional: (node) =>
    list(node.arms, (arm) => `if ${expression(arm.condition)} then ${expression(arm.value)} else `, '') +
    expression(node.otherwise),
  locals: (node) => list(node.locals, (each) => `let ${local(each)};`, '') + expression(node.body),
  fold: (node) => `${iteration(node.iteration)}{${expression(node.body.value)}}`,
});

const action = (rest) => (node) => `${node.keyword.text} ${node.subject?.text ?? ''} ${rest(node)}`;

const ifArm = (arm) =>
  `${expression(arm.condition)} ${arm.hasThen ? 'then' : ''}${braced(arm.body)}${arm.hasElse ? 'else' : ''}`;

const statement = byKind({
  bare: action(() => ''),
  write: action((node) => `(${payload(node.payload)})`),
  read: action((node) => `(${binder(node.binder)})`),
  forward: action((node) => node.other.text),
  provide: action((node) => expression(node.value)),
  case: action((node) => arms(node.arms, sequence)),
  sendty: action((node) => `(${type(node.type)})`),
  recvty: action((node) => `(${node.variable.text})`),
  print: action((node) => (node.value ? expression(node.value) : '()')),
  scan: action((node) => `(${binder(node.binder)})`),
  sleep: action((node) => expression(node.duration)),
  letc: action((node) => binder(node.binder) + braced(node.body)),
  cut: action(({ sides, binders }) => {
    const bars = binders.map((each) => `|${binder(each)}|`);
    return `{${alternate(sides.map(sequence), bars)}}`;
  }),
  par: action((node) => `{${list(node.sides, sequence, '||')}}`),
  if: action((node) => list(node.arms, ifArm, ' if ') + optional(node.otherwise, braced)),
  iterate: action((node) => {
    const values = twoLists({ linear: [node.seed, node.result], unrestricted: [node.count] }, expression);
    return `${binder(node.input)} to ${node.output.text}${values}${braced(node.body)}`;
  }),
  local: action((node) => local(node.local)),
  loop: (node) => iteration(node.iteration) + braced(node.body),
  continue: action((node) => optional(node.value, expression)),
  nothing: () => '()',
  select: (node) => `#${node.label.text} ${node.subject.text}`,
  serve: (node) => `!${node.subject.text}(${binder(node.binder)})`,
  why: (node) => `?${node.subject.text}`,
  'arrow-send': (node) => {
    const sent = node.payload.kind === 'closure' ? `{${payload(node.payload)}}` : payload(node.payload);
    return `${node.subject.text}${annotation(node.type)}<-${sent}`;
  },
  'arrow-recv': (node) => `${node.subject.text}->${binder(node.binder)}`,
  invoke: (node) => node.callee.text + types(node.types) + twoLists(node, expression),
});

const sequence = ({ statements }) => list(statements, statement, ';');

const typeParameters = (written) =>
  optional(written, () => `<${list(written, (each) => `${each.isValue ? 'value ' : ''}${each.text}`)}>`);

const definitions = (keyword, rest) => (node) => {
  const group = list(node.group, (each) => each.name.text + rest(each), ' and ');
  return `${node.isPrivate ? 'private' : ''} ${keyword} ${optional(node.recursion, text)} ${group}`;
};

const item = byKind({
  types: definitions(
    'type',
    (each) => `${optional(each.parameters, (all) => `(${list(all, text)})`)} ${type(each.body)}`,
  ),
  processes: definitions(
    'proc',
    (each) => typeParameters(each.typeParameters) + twoLists(each, binder) + braced(each.body),
  ),
  functions: definitions('fun', (each) => {
    const signature = `${typeParameters(each.typeParameters)}(${list(each.parameters, binder)}):${type(each.result)}`;
    return `${signature}{${expression(each.body.value)}}`;
  }),
  include: (node) => `include ${node.path.text}`,
  import: (node) => `import ${node.path.text} ${optional(node.alias, (alias) => `as ${alias.text}`)}`,
  run: (node) => `${optional(node.keyword, text)} ${optional(node.count, text)} ${sequence(node.body)}`,
  tracing: (node) => `trace ${node.level.text}`,
  quit: () => 'quit',
});

export const printItem = (node) => `${item(node)};;`;
