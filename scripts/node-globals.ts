// The bundle for `require` takes these from Node's modules, since Jest's jsdom environment hides the globals.

export { setImmediate } from 'node:timers';
export { TextDecoder, TextEncoder } from 'node:util';
