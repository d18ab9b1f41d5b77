import { blockSize, type Executable } from '../image.ts';
import { FRAME, PAUSED, WORKER } from '../layout.ts';
import { reachable, type Verified } from '../lower/steps.ts';
import { arrange } from './arrange.ts';
import { Compilation } from './compilation.ts';
import type { CompileTarget } from './heap.ts';
import { type Block, call, type Expression } from './ir.ts';
import { prune } from './prune.ts';
import { StepSpecialiser } from './specialise.ts';
import type { Trace } from './trace.ts';
import { binary, isZero, load, store } from './wasm.ts';
import { planModule } from './write-module.ts';

/** The two blocks through which compiled code asks the machine's scheduler what runs next. */
function generateScheduling(compilation: Compilation): void {
  const { scheduler, ended } = compilation;
  const { worker } = compilation.heap;
  const scratch = load(worker, WORKER.scratch);
  const resume = (trace: Trace, ...operands: Expression[]): void =>
    trace.leave({ kind: 'resume', entry: 0, targets: undefined, operands });

  const ending = compilation.trace(ended);
  const rightSide = ending.let(load(worker, WORKER.stack));
  const popping = ending.branch(rightSide);
  popping.do(store(worker, WORKER.stack, load(rightSide, FRAME.link)));
  resume(popping, rightSide);
  ending.leave({ kind: 'goto', block: scheduler, operands: [] });

  const choosing = compilation.trace(scheduler);
  const idle = choosing.branch(isZero(call('nextProcess')));
  idle.do(store(scratch, PAUSED.code, scheduler.code as number));
  idle.leave({ kind: 'return' });
  const frame = choosing.let(load(worker, WORKER.frame));
  choosing.branch(binary('eq', frame, scratch)).leave({ kind: 'return' });
  choosing.do(store(worker, WORKER.frame, 0));
  resume(choosing, frame, load(worker, WORKER.argument));
}

/** Turns verified code into a WebAssembly module that runs on the machine's heap and scheduler. */
export function compileProgram(program: Verified, routines: readonly number[], target: CompileTarget): Executable {
  const compilation = new Compilation(program, reachable(program, routines), target);
  compilation.specialiser = new StepSpecialiser(compilation);
  generateScheduling(compilation);
  const entries = new Map<number, { code: number; frameSize: number }>();
  for (const index of routines) {
    const { first } = program.routines[index];
    const code = compilation.reserveCodes(1);
    const start = compilation.entryBlock(0, first.site, code);
    compilation.later(() =>
      compilation.specialiser.run(Object.assign(compilation.trace(start), { cold: true }), first),
    );
    entries.set(index, { code, frameSize: 0 });
  }
  compilation.finish();
  const blocks = compilation.dispatch.filter((block): block is Block => block !== undefined);
  const last = [compilation.scheduler, compilation.ended];
  compilation.dropImpossibleTargets();
  prune([...blocks, compilation.ended]);
  const { write, scratchWords } = planModule(compilation, arrange(blocks, last));
  return {
    ...compilation.image.finish(),
    entries,
    siteAt: compilation.sites(),
    compiled: {
      wasm: write(0),
      wasmFor: target.shared ? write : undefined,
      scratchBytes: blockSize(PAUSED.arguments + 4 * scratchWords),
    },
  };
}
