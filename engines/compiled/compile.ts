import type { Executable } from '../image.ts';
import type { Lowered } from '../lower/steps.ts';
import { analyse } from './analyse/analyse.ts';
import { arrange } from './emit/arrange.ts';
import type { CompileTarget } from './emit/macros.ts';
import { planModule } from './emit/write-module.ts';
import { cancelCounts } from './ir/counts.ts';
import { dismantleTuples } from './ir/dismantle.ts';
import { hoistLoads } from './ir/hoist.ts';
import type { Code } from './ir/ir.ts';
import { merge } from './ir/merge.ts';
import { prune } from './ir/prune.ts';
import { addRelayLoops } from './ir/relay-loops.ts';
import { settleUniqueness } from './ir/uniqueness.ts';
import { specialise } from './specialise/specialise.ts';

// The compiled engine, pass by pass. docs/compiled-engine.md follows a program through them.

export { TooMuchWork } from './specialise/compilation.ts';

export interface CompileSettings extends CompileTarget {
  /** Past this many units of work, compiling ends with `TooMuchWork`. */
  readonly mostWork?: number;
  /** Is shown the IR after each pass. */
  readonly afterPass?: (code: Code, pass: string) => void;
}

export interface Compiled extends Executable {
  /** The steps followed and the statements emitted, in proportion to which compiling takes time and memory. */
  readonly work: number;
  readonly code: Code;
}

/** Turns lowered code into a WebAssembly module that runs on the machine's heap and scheduler. */
export function compileProgram(program: Lowered, routines: readonly number[], settings: CompileSettings): Compiled {
  const { shared, checked, mostWork = Infinity, afterPass } = settings;
  const analysis = analyse(program, routines);
  const { code, compilation, starts, work } = specialise(analysis, routines, mostWork);
  afterPass?.(code, 'specialise');
  const hasArrays = program.valueTypes.some((type) => type?.kind === 'array');
  const hasTuples = program.valueTypes.some((type) => type?.kind === 'tuple');
  // A pass that has nothing to do would still take milliseconds to start.
  const passes = {
    merge,
    prune,
    ...(compilation.hasRetains && { cancelCounts }),
    ...(hasArrays && { settleUniqueness }),
    ...(hasTuples && { dismantleTuples }),
    ...(hasArrays && { hoistLoads }),
    addRelayLoops,
  };
  for (const [name, pass] of Object.entries(passes)) {
    pass(code);
    afterPass?.(code, name);
  }
  const arrangement = arrange(code, compilation.dispatch);
  const { write, scratchBytes } = planModule(arrangement, compilation.image, { shared, checked }, analysis);
  return {
    ...compilation.image.finish(),
    entries: new Map([...starts].map(([routine, start]) => [routine, { code: start, frameSize: 0 }])),
    siteAt: compilation.sites(arrangement.dispatch),
    compiled: { wasm: write(0), wasmFor: shared ? write : undefined, scratchBytes, sliceScale: analysis.sliceScale },
    work,
    code,
  };
}
