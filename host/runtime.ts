// The public face of `samvm/runtime`: bytecode, without the frontend.

export { BytecodeError } from '../bytecode-spec/errors.ts';
export { RunError, type RunErrorKind, type SourcePosition } from './errors.ts';
export type { Input, InputChunk } from './input.ts';
export type { RunOptions, RunResult, RunStats } from './options.ts';
export { load, type Program } from './program.ts';
export { type Endpoint, ProtocolError, type Run, type StartOptions } from './sessions/api.ts';
