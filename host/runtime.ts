// The public face of `samvm/runtime`: bytecode, without the frontend.

export { BytecodeError } from '../bytecode-spec/errors.ts';
export { load, type Program } from './program.ts';
export { RunError, type RunErrorKind, type SourcePosition } from './run/errors.ts';
export type { Input, InputChunk } from './run/input.ts';
export type { RunOptions, RunResult, RunStats } from './run/options.ts';
export { type Endpoint, ProtocolError, type Run, type StartOptions } from './sessions/api.ts';
