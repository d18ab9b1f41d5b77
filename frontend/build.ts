import { encode } from '../bytecode-spec/encode.ts';
import { BytecodeError } from '../bytecode-spec/errors.ts';
import { LIMITS } from '../bytecode-spec/limits.ts';
import type { Module } from '../bytecode-spec/program.ts';
import { verify } from '../bytecode-spec/verify.ts';
import { emit } from './emit/emit.ts';
import { TooManyRegisters } from './emit/registers.ts';
import { type Risks, risksOf } from './emit/risks.ts';
import { optimise } from './optimise/optimise.ts';

// Whether a program is accepted never depends on `optimize`. The optimised code takes the place of the plain code only
// if both are within every limit, or, asked for or not, if it alone is little enough work to verify. A limit that the
// code is too small to reach is not tried.

export interface BuildOptions {
  readonly optimize: boolean;
  /** Whether a file would hold debug information. */
  readonly debug: boolean;
  /** The characters in all of the source. */
  readonly sourceLength: number;
}

/** Bytecode that a loader would take, unless it is too large for a file. */
interface Accepted {
  readonly module: Module;
  readonly mayBeTooLarge: boolean;
}

/** The verifier unfolds and compares the types that the compiler did, and has a hundred times this to do it in. */
const LITTLE_TYPE_WORK = LIMITS.typeSteps / 100;

/** Core terms to bytecode. Throws `TooManyRegisters` or a `BytecodeError` if the program passes a limit. */
export function build(core: Module, { optimize, debug, sourceLength }: BuildOptions): Module {
  let typeWork = core.types.work;
  const risks = (module: Module): Risks => {
    const found = risksOf(module, sourceLength + typeWork);
    return { ...found, verifierSteps: found.verifierSteps || typeWork > LITTLE_TYPE_WORK };
  };
  const accepted = (terms: Module): Accepted => {
    const module = emit(terms);
    const { verifierSteps, fileSize } = risks(module);
    if (verifierSteps) verify(module);
    return { module, mayBeTooLarge: fileSize };
  };
  const fitsInAFile = ({ module, mayBeTooLarge }: Accepted): boolean =>
    !mayBeTooLarge || withinLimits(() => encode(module, debug)) !== undefined;

  const tryOptimising = (): Accepted | undefined =>
    withinLimits(() => {
      core.types.resetWork();
      const terms = optimise(core);
      typeWork += core.types.work;
      return accepted(terms);
    });

  let plain: Accepted | undefined;
  try {
    if (!optimize || Object.values(risks(core)).includes(true)) plain = accepted(core);
  } catch (error) {
    const rescued = error instanceof BytecodeError && error.kind === 'limit' && tryOptimising();
    if (rescued) return rescued.module;
    throw error;
  }
  if (plain && (!optimize || !fitsInAFile(plain))) return plain.module;
  const optimised = tryOptimising();
  return optimised && fitsInAFile(optimised) ? optimised.module : (plain?.module ?? emit(core));
}

/** Only a limit is caught. Invalid code would be a fault of the optimiser, which must show. */
function withinLimits<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof TooManyRegisters) return undefined;
    if (error instanceof BytecodeError && error.kind === 'limit') return undefined;
    throw error;
  }
}
