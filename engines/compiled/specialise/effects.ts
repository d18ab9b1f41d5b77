import { TAG } from '../../layout.ts';
import { isCounted, isWide, type Step } from '../../lower/steps.ts';
import type { Expression } from '../ir/ir.ts';
import { apply, BUDGET, machine, macro, recast, valueFunction } from '../ir/operators.ts';
import { advance, frameAt, taskPoint, yieldToScheduler } from './control.ts';
import { materialise } from './materialise.ts';
import type { Path } from './path.ts';

// Input, output, time and the host.

/** `attempt` gives a word, or -1 if the step has to be tried again when there is more input. */
function readInput(path: Path, step: Step, attempt: Expression): Step {
  const { program, flow } = path.compilation.analysis;
  const outcome = path.let(attempt);
  const starved = path.rareBranch(apply('lt', outcome, 0));
  yieldToScheduler(starved, machine('awaitInput', frameAt(starved, taskPoint(step))));
  const bits = isWide(program.sorts[step.dst]) ? valueFunction('scannedBits', []) : outcome;
  return advance(path, step, undefined, path.let(recast(bits, flow.widthOf(step.dst))));
}

function print(path: Path, step: Step): Step {
  const [printed] = step.args;
  const sort = path.compilation.analysis.program.sorts[printed];
  const word = path.word(printed);
  path.do(macro('setBudget', [valueFunction(sort === 'int' ? 'printInt' : 'printString', [word, step.imm, BUDGET])]));
  return advance(path, step);
}

function ask(path: Path, step: Step): undefined {
  const [key, posted] = step.args.map((name) => materialise(path, path.get(name)));
  const tag = isCounted(path.compilation.analysis.program.sorts[step.args[1]]) ? TAG.object : TAG.value;
  const answered = taskPoint(advance(path, step), step.dst);
  return yieldToScheduler(path, machine('ask', frameAt(path, answered), key, posted, tag));
}

export function interact(path: Path, step: Step): Step | undefined {
  const { op, args, imm } = step;
  switch (op) {
    case 'scan':
      return readInput(path, step, valueFunction('scan', [imm, path.position]));
    case 'eof':
      return readInput(path, step, valueFunction('atEnd', []));
    case 'print':
    case 'println':
      return print(path, step);
    case 'sleep':
    case 'pause': {
      const time = op === 'pause' ? path.word(args[0]) : imm;
      return yieldToScheduler(path, machine('sleep', frameAt(path, taskPoint(advance(path, step))), time));
    }
    case 'fail':
      return path.fail(valueFunction('failWith', [path.word(args[0]), path.position]));
    case 'ask':
      return ask(path, step);
    default:
      throw new Error(`the compiled engine has no code for \`${op}\``);
  }
}
