import type { Type } from '../../bytecode-spec/types.ts';
import type { StepBlock } from '../elaborate/code.ts';
import { countUpTo } from '../source.ts';
import { suggest } from '../suggest.ts';
import type { Name, StatementOf } from '../syntax.ts';
import type { Binding } from './bindings.ts';
import { branch } from './closures.ts';
import { expectDistinct, refuse } from './log.ts';
import { subject } from './names.ts';
import type { Scope } from './scope.ts';
import { describe } from './wording.ts';

function labelIndex(scope: Scope, label: Name, x: Binding, type: Type): number {
  const { labels } = scope.types.node(type);
  const index = countUpTo(labels, label.text) - 1;
  if (labels[index] === label.text) return index;
  const hint = (): string => suggest(label.text, labels, '#') ?? `its labels are ${listLabels(labels)}`;
  const message = `\`${x.name.text}\` has no label \`#${label.text}\``;
  return refuse(label, message, { label: `\`${x.name.text}\` ${describe(scope, x)}`, hint });
}

function listLabels(labels: readonly string[]): string {
  const shown = labels.slice(0, 8).map((label) => `\`#${label}\``);
  return shown.join(', ') + (labels.length > shown.length ? ` and ${labels.length - shown.length} more` : '');
}

/** [T⊕] Gives the endpoint as it is afterwards. */
export function checkSelect(scope: Scope, statement: StatementOf<'select'>): Binding {
  const [x, type] = subject(scope, statement.subject, 'choice', true, 'select a label on');
  const imm = labelIndex(scope, statement.label, x, type);
  scope.code.emit('select', { args: [x.variable], imm });
  return scope.bindings.advance(x, scope.types.part(type, imm));
}

/** [T&] */
export function checkCase(scope: Scope, statement: StatementOf<'case'>): void {
  const { types, definition } = scope;
  const [x, type] = subject(scope, statement.subject, 'choice', false, 'branch on');
  const written = statement.arms.map(({ label }) => label);
  expectDistinct(written, 'branch', '#');
  const indexes = written.map((label) => labelIndex(scope, label, x, type));
  const covered = new Set(indexes);
  const missing = types.node(type).labels.filter((_, index) => !covered.has(index));
  if (missing.length > 0) definition.log.error(statement, `this \`case\` has no branch for ${listLabels(missing)}`);
  const blocks = new Array<StepBlock>(indexes.length);
  for (const [at, index] of indexes.entries()) {
    const { body } = statement.arms[at];
    blocks[index] = branch(scope, body, (inner) => inner.bindings.advance(x, types.part(type, index)));
  }
  scope.code.emit('case', { args: [x.variable], blocks });
}
