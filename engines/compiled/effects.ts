import { TAG } from '../layout.ts';
import type { Step } from '../lower/steps.ts';
import type { Compilation } from './compilation.ts';
import { suspend, taskPoint, yieldToScheduler } from './control.ts';
import { call, type Expression, operation } from './ir.ts';
import { toWord } from './materialise.ts';
import { advance } from './stepping.ts';
import type { Trace } from './trace.ts';
import type { Point } from './values.ts';
import { getLocal, LOCALS, setLocal, teeLocal, WIDE, wideConstant } from './wasm.ts';

/** Input, output and time. */
export function interact(compilation: Compilation, trace: Trace, step: Step): Step | undefined {
  const { op, args, imm, dst } = step;
  const frameAt = (path: Trace, point: Point): Expression =>
    path.fetch(toWord(compilation, path, suspend(path, point)));
  if (op === 'scan') {
    const scanned = teeLocal(LOCALS.wide, call('scan', imm, compilation.position(trace.site)));
    const starved = trace.coldBranch(operation([WIDE.lessThan], scanned, wideConstant(0)));
    yieldToScheduler(compilation, starved, call('awaitInput', frameAt(starved, taskPoint(step))));
    return advance(trace, step, undefined, trace.let(operation([WIDE.wrap], getLocal(LOCALS.wide))));
  }
  const words = args.map((name) => trace.word(name));
  const sort = compilation.program.sorts[args[args.length - 1]];
  const next = advance(trace, step);
  if (op === 'sleep') yieldToScheduler(compilation, trace, call('sleep', frameAt(trace, taskPoint(next)), imm));
  else if (op === 'ask') {
    const tag = sort === 'string' ? TAG.object : TAG.value;
    yieldToScheduler(compilation, trace, call('ask', frameAt(trace, taskPoint(next, dst)), ...words, tag));
  } else {
    const printed = sort === 'bool' ? call('showBool', words[0]) : words[0];
    const left = call(
      sort === 'int' ? 'printInt' : 'printString',
      printed,
      Number(op === 'println'),
      getLocal(LOCALS.budget),
    );
    trace.do(setLocal(LOCALS.budget, left));
    return next;
  }
  return undefined;
}
