import type { Binder, Payload, Process } from '../terms.ts';
import { CLOSE, dual, instance, PARAMETER, sends, type Type, type TypeDefinition, unfold, variable } from '../types.ts';
import { cases, close, receive, select, send, type Writer, wait } from './writing.ts';

// A stream is pushed by its writer, or pulled: then its reader asks for each item, and may stop early. An endless one is
// pulled, and only its reader can stop it.

const ELEMENT = variable(PARAMETER);
const item = (stream: TypeDefinition) => sends(ELEMENT, instance(stream, ELEMENT));
const stopOr = (more: Type, dual: boolean): Type => ({ kind: 'choice', arms: { stop: CLOSE, more }, dual });

const PROTOCOLS = {
  pushed: { name: 'Pushed', body: CLOSE },
  pulled: { name: 'Pulled', body: CLOSE },
  endless: { name: 'Endless', body: CLOSE },
};
PROTOCOLS.pushed.body = stopOr(item(PROTOCOLS.pushed), false);
PROTOCOLS.pulled.body = stopOr(stopOr(item(PROTOCOLS.pulled), false), true);
PROTOCOLS.endless.body = stopOr(item(PROTOCOLS.endless), true);

/** The actions on the streams of one protocol. */
export class Streams {
  readonly isPulled: boolean;
  readonly isEndless: boolean;
  private readonly protocol: TypeDefinition;

  constructor(
    private readonly writer: Writer,
    kind: keyof typeof PROTOCOLS,
  ) {
    [this.isPulled, this.isEndless, this.protocol] = [kind !== 'pushed', kind === 'endless', PROTOCOLS[kind]];
    writer.goal.derivation.protocols.add(this.protocol);
  }

  /** As its writer sees it. */
  of(element: Type): Type {
    return instance(this.protocol, element);
  }

  /** The two parameters of a stage. */
  ends(from: Type, to = from): Binder[] {
    return [dual(this.of(from)), this.of(to)].map((type) => this.writer.binder(type));
  }

  /** A writer's end once an item is wanted. */
  asked(out: Binder): Binder {
    return this.isPulled ? { ...out, type: (unfold(out.type) as Type & { kind: 'choice' }).arms.more } : out;
  }

  emit(out: Binder, payload: Payload): Process {
    return [...(this.isEndless ? [] : [select(out, 'more')]), send(out, payload)];
  }

  finish(out: Binder): Process {
    return [select(out, 'stop'), close(out)];
  }

  cancel(input: Binder): Process {
    return [select(input, 'stop'), wait(input)];
  }

  /** Goes on with `then` once the reader of `out` wants an item. If it wants none, neither are the `inputs` needed. */
  onDemand(out: Binder, inputs: Binder[], then: Process): Process {
    return this.isPulled ? [cases(out, { stop: [...inputs.flatMap(this.cancel), close(out)], more: then })] : then;
  }

  onItem(input: Binder, item: Binder, atEnd: Process, then: Process): Process {
    const more = [receive(input, item), ...then];
    const reply = this.isEndless ? more : [cases(input, { stop: [wait(input), ...atEnd], more })];
    return this.isPulled ? [select(input, 'more'), ...reply] : reply;
  }
}
