import { expect, test } from 'vitest';
import { inEveryMode, outcomeOf } from '../properties/outcome.ts';

// Each is a fault that generated programs once found, as a source and what it must print.
const FAULTS: [string, string, string][] = [
  [
    'a generic recv keeps the polarity of its type until it has started the closure',
    `proc pass<X>(x: recv ~X; wait, y: X) { recv x(z); println("received"); wait x; fwd z y };;
     cut { send x(z. println("started"); close z); close x |x: recv wait; wait| cut { pass<close>(x, y) |y: wait| wait y; () } };;
     cut { send x(z. println("started"); wait z; ()); close x |x: recv close; wait| cut { pass<wait>(x, y) |y: close| close y } };;`,
    'started\nreceived\nreceived\nstarted\n',
  ],
];

test.each(FAULTS)('%s', (_, source, output) =>
  inEveryMode(source, async (program, { engine }) => {
    expect(await outcomeOf(program, { engine })).toEqual({ output, ending: 'finished' });
  }),
);
