import { printable } from '../../bytecode-spec/errors.ts';
import { verify } from '../../bytecode-spec/verify.ts';
import { link } from '../../engines/interpreter/link.ts';
import { GLOBAL, RULES } from '../../engines/layout.ts';
import { lower } from '../../engines/lower/lower.ts';
import { type Program, partsOf } from '../program.ts';
import { type Build, machineModule } from '../run/builds.ts';
import type { SourcePosition } from '../run/errors.ts';
import type { Execution } from '../run/execution.ts';
import { machineBytes } from '../run/machine-text.ts';
import type { RunOptions, RunResult } from '../run/options.ts';
import type { Inspector } from './inspect.ts';

/** A transition that the machine is about to make. */
export interface Transition {
  /** The paper's name for the rule, such as `S⊗`. */
  readonly rule: string;
  readonly position: SourcePosition | undefined;
  /** The name of the endpoint that it acts on, or the empty string. */
  readonly endpoint: string;
  /** The queue of that endpoint's record before the transition, oldest first. Undefined if there is no endpoint. */
  readonly queue: readonly string[] | undefined;
}

export interface TraceOptions extends Omit<RunOptions, 'engine' | 'workers'> {
  readonly onTransition: (transition: Transition) => void;
  /** Whether to trace only the commands that the source marks with `trace`. The default is all. */
  readonly onlyMarked?: boolean;
}

const RULE_NAMES = Object.values(RULES);

/** It is observed on one worker alone. */
const CHECKED: Build = {
  bytes: async () => machineBytes((await import('../../generated/checked-machine.ts')).default),
  checked: true,
};

/** @internal What the machine reports, and the means to look further. */
export type Observer = (transition: Transition, inspector: Inspector, frame: number, pc: number) => void;

/** Runs a program on the checked interpreter, on one worker, and reports every transition. */
export function trace(program: Program, options: TraceOptions): Promise<RunResult> {
  return observe(program, options, (transition) => options.onTransition(transition));
}

/** @internal */
export async function observe(
  program: Program,
  options: Omit<TraceOptions, 'onTransition'>,
  observer: Observer,
): Promise<RunResult> {
  const { runner, module } = partsOf(program);
  const entries = runner.commands(options.entry).map(({ process }) => process);
  const code = link(lower(verify(module), true), entries, true);
  const modules = { machine: await machineModule(CHECKED, false), program: undefined };
  const { Inspector } = await import('./inspect.ts');
  let [execution, inspector]: [Execution?, Inspector?] = [];
  return runner.run(
    { ...options, workers: 1 },
    {
      prepared: { executable: code, modules },
      beforeCommand({ report }, current): void {
        [execution, inspector] = [current, new Inspector(current.memory, code)];
        current.memory.setWord(GLOBAL.tracing, Number(!options.onlyMarked || report === 'trace'));
      },
      onTransition(rule, pc, frame, subject): void {
        if (!execution || !inspector) return;
        // The output goes first, so that it stands in its place among the transitions.
        execution.flushAtOnce();
        const position = inspector.positionAt(pc);
        const endpoint = inspector.registersAt(pc).find(({ offset }) => frame + offset === subject)?.name ?? '';
        const queue = subject === 0 ? undefined : inspector.queueIn(subject);
        observer({ rule: RULE_NAMES[rule], position, endpoint, queue }, inspector, frame, pc);
      },
    },
  );
}

/** One line of a trace, without its line end. */
export function formatTransition({ rule, position, endpoint, queue }: Transition): string {
  const place = position ? `${printable(position.file)}:${position.line}:${position.column}` : '';
  const record = queue ? `${printable(endpoint) || '_'}: ⟨${queue.join(' @ ') || 'nil'}⟩` : '';
  return [`[${rule}]`.padEnd(10), place, record].filter(Boolean).join('  ').trimEnd();
}
