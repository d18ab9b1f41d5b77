// Only compiled, against the declarations of services.clls. A refusal that does not come is an error too.
import { load } from 'samvm/runtime';
import type { Program } from './services.js';

const program = await load<Program>(new Uint8Array());

const [values] = (await program.start('values', [Int32Array.of(1), [[1n, 'a']] as const])).endpoints;
(await values.read()) satisfies Map<bigint, [number, boolean][]>;
// @ts-expect-error: a long is a bigint.
program.start('values', [[1], [[1, 'a']]]);

const [shelf] = (await program.start('shelf')).endpoints;
const [content, locked] = await shelf.take();
const counter = content.use();
locked.put(content);
locked.put(counter).release();
// @ts-expect-error: a session that is under way is not affine.
locked.put(counter.use());

using server = (await program.start('doubler')).endpoints[0];
await program.start('twice', [server.share()[0]]);
// @ts-expect-error: a cell is no server.
await program.start('twice', [shelf]);

const [tallies] = (await program.start('tallies')).endpoints;
const [zero, rest] = await tallies.call().send(true).receiveType().receive();
const [more, show] = await rest.receive();
(await show.call().send(more.call().send(zero)).read()) satisfies string;
// @ts-expect-error: the type is opaque.
show.call().send(0);
// @ts-expect-error: an opaque session has no steps.
zero.read();

for await (const item of (await program.start('lazy', [0])).endpoints[0]) item satisfies number;
const [adder] = (await program.start('adder')).endpoints;
adder.send(new Set([1]));
// @ts-expect-error: the items are numbers.
adder.send(['1']);
// @ts-expect-error: this is no stream.
for await (const _ of adder);

const [from, to] = (await program.start('trees')).endpoints;
await from.sendAll([[], [[], []]]);
for await (const child of to) for await (const grandchild of child) grandchild.leave();
// @ts-expect-error: a child is a tree.
await from.sendAll([1]);
