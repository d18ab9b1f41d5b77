import { type Abstraction, compose, link, type Message, NOTHING, rename, type Soup, type Term } from './calculus.ts';
import type { Sam } from './sam.ts';
import type { Closure, Endpoint, Item, Process } from './state.ts';

/** The CLLB process that a state of the paper's SAM stands for: the inverse of the paper's `enc`. */
export function readBack({ running, stack, heap }: Sam): Soup {
  const servers: Record<string, Abstraction> = {};
  const term = ({ environment: { names, instance }, code }: Process): Term =>
    rename(code as Term, (name) => {
      const binding = names.get(name) as Endpoint | Closure | undefined;
      if (!binding?.name) return `${name}#${instance}`;
      if (binding.kind === 'server') servers[binding.name] ??= abstraction(binding);
      return binding.name;
    });
  const abstraction = (closure: Closure) => ({
    z: `${closure.z}#${closure.environment.instance}`,
    body: term(closure),
  });
  const message = (item: Item): Message => {
    if (item.kind === 'label') return { label: item.label };
    return 'code' in item ? { ...abstraction(item), replicated: item.kind === 'server' } : '✓';
  };
  const records = [...heap];
  const cuts = records.reduce((soup, r) => link(soup, r.writer.name, r.reader.name, r.queue.map(message)), NOTHING);
  const processes = [running, ...stack, ...records.map(({ suspended }) => suspended)];
  return { ...compose(cuts, ...processes.filter((each) => each !== undefined).map(term)), servers };
}
