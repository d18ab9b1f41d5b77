import { compileProgram, TooMuchWork } from '../../engines/compiled/compile.ts';
import { sharedText } from '../run/shared-build.ts';
import { Starter } from '../sessions/starter.ts';
import type * as onDemand from './on-demand.ts';

// What on-demand.ts gives, for the bundles that are one file. There a dynamic import would save nothing, and the bundler
// would wrap all that it reaches in code that is slower to start and to run.

export const compiledEngine: typeof onDemand.compiledEngine = async () => ({ compileProgram, TooMuchWork });

export const sessions: typeof onDemand.sessions = async () => ({ Starter });

export const sharedMachine: typeof onDemand.sharedMachine = async () => ({ sharedText });
