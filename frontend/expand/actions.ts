import type { Span } from '../source.ts';
import type { Expression, Name, Payload, Process, Statement } from '../syntax.ts';
import type * as Written from '../written.ts';
import type { ExpressionExpander } from './expressions.ts';
import { expandBinder, expandType } from './types.ts';

export const SYNONYMS = new Map([
  ['pair', 'send'],
  ['forward', 'fwd'],
  ['drop', 'release'],
  ['gen_rec', 'unsafe_rec'],
]);

/** The usual spelling of a keyword. The grammar has made sure that it is one of those that the caller expects. */
export function usual<Word extends string>({ text }: Name): Word {
  return (SYNONYMS.get(text) ?? text) as Word;
}

/** The statements that become one action, whatever is around them. */
export type Simple = Exclude<
  Written.Statement,
  { kind: 'case' | 'cut' | 'par' | 'if' | 'iterate' | 'loop' | 'continue' }
>;

export interface Expander extends ExpressionExpander {
  /** A sequence that is a process of its own. */
  process(sequence: Written.Sequence): Process;
  providing(names: readonly Name[], sequence: Written.Sequence): Process;
}

export function expandAction(written: Simple, expander: Expander): Statement {
  const { expression } = expander;
  const { start, end } = written;
  switch (written.kind) {
    case 'nothing':
      return { kind: 'end', start, end };
    case 'bare':
      return { kind: usual<'close'>(written.keyword), subject: written.subject, start, end };
    case 'write':
    case 'arrow-send': {
      const { subject } = written;
      const kind = written.kind === 'write' ? usual<'send'>(written.keyword) : 'send';
      const payload = expandPayload(written.payload, expander);
      // A place in an error or a trace covers the action, not the process inside it.
      return {
        kind,
        subject,
        payload,
        start,
        end: written.kind === 'write' && payload.kind === 'process' ? subject.end : end,
      };
    }
    case 'read':
    case 'arrow-recv': {
      const kind = written.kind === 'read' ? usual<'recv'>(written.keyword) : 'recv';
      return { kind, subject: written.subject, binder: expandBinder(written.binder), start, end };
    }
    case 'serve':
      return { ...written, binder: expandBinder(written.binder) };
    case 'forward':
      return { kind: usual<'fwd'>(written.keyword), subject: written.subject, other: written.other, start, end };
    case 'provide':
      return {
        kind: usual<'let'>(written.keyword),
        subject: written.subject,
        value: expression(written.value),
        start,
        end,
      };
    case 'sendty':
      return { kind: 'sendty', subject: written.subject, type: expandType(written.type), start, end };
    case 'recvty':
      return { kind: 'recvty', subject: written.subject, variable: written.variable, start, end };
    case 'select':
    case 'why':
      return written;
    case 'print': {
      const value = written.value ? expression(written.value) : emptyString(written);
      return { kind: usual<'print'>(written.keyword), value, start, end };
    }
    case 'scan': {
      const { name, annotation } = expandBinder(written.binder);
      return { kind: usual<'scan'>(written.keyword), subject: name, annotation, start, end };
    }
    case 'sleep': {
      const { duration } = written;
      if (duration.kind === 'int' && /^\d+$/.test(duration.text)) return { kind: 'sleep', duration, start, end };
      return { kind: 'pause', value: expression(duration), start, end };
    }
    case 'letc': {
      const binder = expandBinder(written.binder);
      const body = expander.providing([binder.name], written.body);
      return { kind: 'cut', binder, flipped: false, body, start, end: binder.name.end };
    }
    case 'local':
      return { kind: 'local', ...expander.local(written.local), start, end };
    case 'invoke': {
      const types = written.types?.map(expandType) ?? null;
      const linear = written.linear.map(expression);
      const unrestricted = written.unrestricted.map(expression);
      return { kind: 'invoke', callee: written.callee, types, linear, unrestricted, start, end };
    }
  }
}

function expandPayload(payload: Written.Payload, expander: Expander): Payload {
  if (payload.kind !== 'closure') return expander.expression(payload);
  const binder = expandBinder(payload.binder);
  return { kind: 'process', binder, body: expander.providing([binder.name], payload.body) };
}

const emptyString = ({ start, end }: Span): Expression => ({ kind: 'string', value: '', start, end });
