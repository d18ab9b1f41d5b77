// The public face of `samvm`.

export { type Diagnostic, formatDiagnostic, type Place } from '../frontend/diagnostics.ts';
export type { Resolver, SourceText } from '../frontend/load/includes.ts';
export { type CompileOptions, type CompileResult, compile } from './compile.ts';
export { disassemble } from './disassemble.ts';
export { formatTransition, type TraceOptions, type Transition, trace } from './observe/trace.ts';
export * from './runtime.ts';
