import {
  apply,
  conditional,
  type Expression,
  lengthOf,
  literal,
  nameOf,
  naming,
  remainder,
  type Variable,
} from '../expression-terms.ts';
import { END, type Process, RESUME, type Statement } from '../terms.ts';
import { arrayOf, compound, INT } from '../value-types.ts';
import { Aliases, countedType } from './aliased-values.ts';
import { type Writer, when } from './writing.ts';

/**
 * A loop that reads an element, updates it, and puts it back. An engine takes the element out of its container meanwhile,
 * unless something in between could see the hole, or the update might not fill it.
 */
export function elementUpdate(writer: Writer) {
  const { dice } = writer;
  const element = countedType(writer);
  const type = dice.chance(0.5) ? arrayOf(element) : compound('map', INT, element);
  const isMap = type.kind === 'map';
  const [container, next, old, updated, key] = [type, type, element, element, INT].map((each) => writer.variable(each));
  const outer = new Aliases(writer, [], literal(1));
  const entries = [0, 1].flatMap((at) => [...(isMap ? [literal(at)] : []), outer.any(element)]);
  const [iteration, inner] = outer.rounds(naming(container, apply(type.kind, type, ...entries)), []);
  const [whole, usualKey] = [nameOf(container), dice.chance(0.5) ? nameOf(key) : literal(0)];
  const someKey = () => (dice.chance(0.85) ? usualKey : literal(dice.below(2)));
  const fetch = () =>
    isMap && dice.chance(0.5)
      ? apply('get', element, whole, someKey(), inner.any(element))
      : apply('index', element, whole, someKey());
  const local = (...named: Parameters<typeof naming>): Statement => ({ kind: 'local', local: naming(...named) });
  const readAgain: Variable[] = [];
  const another = (): Process => {
    const second = writer.variable(element);
    readAgain.push(second);
    return [local(second, fetch())];
  };
  const shown = () => writer.say(dice.pick([whole, literal(0)]));
  const between = () =>
    dice.weighted<Process>(
      [4, () => []],
      [3, another],
      [1, () => writer.print(dice.pick([container, old]))],
      [1, () => writer.say(lengthOf(whole))],
      [2, () => [{ kind: 'par', body: [when(inner.sometimes(), [END]), ...writer.print(container), END] }]],
      [1, () => [{ kind: 'block', body: [when(inner.sometimes(), [...shown(), RESUME]), RESUME] }]],
      [1, () => [when(inner.sometimes(), [{ kind: 'continue', value: whole }])]],
    );
  const source = dice.chance(0.8) ? old : writer.variable(element);
  const putBack: Expression = apply('set', type, whole, someKey(), nameOf(updated));
  const body: Process = [
    local(key, remainder(inner.number, 2)),
    local(old, fetch()),
    ...(source === old ? [] : [...writer.print(old), local(source, inner.any(element))]),
    ...writer.optional(between),
    local(updated, inner.changed(nameOf(source), element)),
    ...writer.optional(between),
    local(next, dice.chance(0.8) ? putBack : conditional(inner.sometimes(), putBack, whole)),
    ...(readAgain.length > 0 ? writer.print(...readAgain) : []),
    { kind: 'continue', value: nameOf(next) },
  ];
  writer.aside([{ kind: 'loop', iteration, body }, ...writer.print(container), END]);
}
