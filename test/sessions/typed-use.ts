// Only compiled, against the declarations of protocols.clls. A refusal that does not come is an error too.
import { load } from 'samvm/runtime';
import type { Program } from './protocols.js';

const program = await load<Program>(new Uint8Array());
await program.run();

const [counter] = (await program.start('counter', [1])).endpoints;
const [total, rest] = await counter.select('add').send(1).select('get').receive();
total satisfies number;
await rest.select('stop').wait();
// @ts-expect-error: there is no such process.
program.start('nobody');
// @ts-expect-error: an argument is missing.
program.start('counter');
// @ts-expect-error: the argument is a number.
program.start('counter', ['1']);
// @ts-expect-error: a label comes first.
counter.send(1);
// @ts-expect-error: there is no such label.
counter.select('reset');
// @ts-expect-error: the payload is a number.
counter.select('add').send('1');
// @ts-expect-error: the program closes, and JavaScript waits.
counter.select('stop').close();
// @ts-expect-error: the total is no string.
total satisfies string;

const [from, to] = (await program.start<Date>('copy')).endpoints;
from.select('cons').send(new Date()).select('nil').close();
// @ts-expect-error: the items are dates.
from.select('cons').send(1);
const [label, next] = await to.branch();
if (label === 'cons') (await next.receive())[0] satisfies Date;
else await next.wait();
// @ts-expect-error: the label has not been looked at.
next.wait();

const [server] = (await program.start('doubler')).endpoints;
(await server.call().send(1).read()) satisfies number;
server.release();

await program.start('twice', [async (f) => (await f.receive())[1].write(1)]);
// @ts-expect-error: the provider receives first.
await program.start('twice', [(f) => f.send(1)]);

const [nested] = (await program.start('nested')).endpoints;
const [inner, outer] = await nested.receive();
inner.select('stop');
// @ts-expect-error: a session needs a provider.
outer.send(1);

const [account] = (await program.start('account')).endpoints;
const [balance, locked] = await account.share()[0].take();
locked.put(balance + 1).release();
// @ts-expect-error: a locked cell must be filled.
locked.release();

const [identity] = (await program.start('identity')).endpoints;
(await identity.sendType<string>().send('a').receive())[0] satisfies string;
const [hidden] = (await program.start('hidden')).endpoints;
// @ts-expect-error: the type comes first.
hidden.receive();
