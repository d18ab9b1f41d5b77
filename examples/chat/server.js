// @ts-check
// Serves a chat room on this computer alone. In samvm's folder, with the package ws installed:
//
//     node dist/samvm.cjs build examples/chat/chat.clls
//     node examples/chat/server.js [PORT]
//
// A client sends text: first its name, and then each line. It gets JSON.

import { on } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { load } from 'samvm/runtime';
import { WebSocketServer } from 'ws';

/** @import { WebSocket } from 'ws' */
/** @import { Program } from './chat.js' (`samvm types chat.clls -o chat.d.ts` writes it) */

const LARGEST_MESSAGE = 4096;
/** A client that has this many bytes unread is not listening. */
const MOST_UNREAD = 2 ** 20;
const UNSUPPORTED_DATA = 1003;

const PAGES = new Map([
  ['/', { file: 'index.html', type: 'text/html' }],
  ['/page.js', { file: 'page.js', type: 'text/javascript' }],
]);

/** @param {string} file */
const read = (file) => readFile(new URL(file, import.meta.url));

const program = await /** @type {typeof load<Program>} */ (load)(await read('chat.sambc'));
const run = await program.start('chat', [], { maxMemory: 2 ** 26 });
let [room, door] = run.endpoints;

/** @param {WebSocket} socket @param {object} news */
function tell(socket, news) {
  if (socket.bufferedAmount > MOST_UNREAD) socket.terminate();
  else socket.send(JSON.stringify(news));
}

/** The messages of a client, until it goes or sends what is not text. @param {WebSocket} socket */
async function* textsOf(socket) {
  for await (const [data, isBinary] of on(socket, 'message', { close: ['close'] })) {
    if (isBinary) return socket.close(UNSUPPORTED_DATA, 'only text is allowed');
    yield String(data);
  }
}

/** @param {WebSocket} socket */
async function attend(socket) {
  const texts = textsOf(socket);
  const { value: wanted } = await texts.next();
  if (wanted === undefined) return;
  const [mine, kept] = room.share();
  room = kept;
  const session = door.call();
  try {
    let [[name, lines], guest] = await session.send(mine).send(wanted).receive();
    tell(socket, { name, lines });
    for await (const text of texts) {
      const [label, answer] = await guest.use().send(text).branch();
      if (label === 'refused') {
        const [refusal, next] = await answer.receive();
        tell(socket, { refusal });
        guest = next;
      } else {
        const [line, next] = await answer.receive();
        for (const listener of sockets.clients) tell(listener, { lines: [line] });
        guest = next;
      }
    }
  } finally {
    session.leave();
  }
}

const server = createServer(async (request, response) => {
  const page = PAGES.get(request.url ?? '');
  if (!page) return void response.writeHead(404).end();
  const policy = "default-src 'self'; style-src 'unsafe-inline'; img-src data:";
  response.writeHead(200, { 'Content-Type': `${page.type}; charset=utf-8`, 'Content-Security-Policy': policy });
  response.end(await read(page.file));
});

/** A browser lets the page of any site open a WebSocket, and says which it is. @param {{ origin?: string }} client */
const isLocal = ({ origin }) => !origin || /^http:\/\/(127\.0\.0\.1|localhost)(:\d+)?$/.test(origin);

const sockets = new WebSocketServer({ server, maxPayload: LARGEST_MESSAGE, verifyClient: isLocal });
sockets.on('connection', (socket) => {
  // After a message that is too large or malformed, ws closes the connection itself.
  socket.on('error', () => {});
  attend(socket).catch((error) => console.error(`a client has gone: ${error.message}`));
});

server.listen(Number(process.argv[2] ?? 8080), '127.0.0.1', () => {
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`http://127.0.0.1:${port}/`);
});
await run.finished;
