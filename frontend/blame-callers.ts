import {
  eachInstruction,
  type Instruction,
  instruction,
  type Module,
  type Process,
  type Site,
} from '../bytecode-spec/program.ts';

// A run-time error has one position, and a line of the standard library would not tell the user which of their calls was
// wrong. So each call of a library process that can raise an error gets a copy of it, in which the error has the position
// of the call. The library checks its arguments with `fail`, so only that and `scan` count.

const RAISES_ERROR = new Set(['fail', 'scan']);

/** Further calls share the library's own processes, so that the code stays linear in the source. */
const MOST_COPIES = 10_000;

/** `libraryFiles` has the names of the library's files that the program uses. */
export function blameCallers(module: Module, libraryFiles: ReadonlySet<string>): Module {
  if (libraryFiles.size === 0) return module;
  const isInLibrary = ({ site }: Instruction): boolean => libraryFiles.has(site?.file ?? '');
  const failing = failingProcesses(module.processes, isInLibrary);
  const callsFailing = ({ op, imm }: Instruction): boolean => op === 'jump' && failing.has(imm);
  const processes = [...module.processes];

  const copyFor = (site: Site | undefined, index: number, copies: Map<number, number>): number => {
    if (!copies.has(index)) {
      const copy = processes.push(module.processes[index]) - 1;
      copies.set(index, copy);
      processes[copy] = changed(processes[copy], (each) => {
        if (callsFailing(each)) return { imm: copyFor(site, each.imm, copies) };
        return RAISES_ERROR.has(each.op) ? { site: site && { ...site, binds: each.site?.binds ?? '' } } : undefined;
      });
    }
    return copies.get(index) as number;
  };

  for (const [index, process] of module.processes.entries()) {
    processes[index] = changed(process, (each) => {
      const isCopied =
        callsFailing(each) && !isInLibrary(each) && processes.length < module.processes.length + MOST_COPIES;
      return isCopied ? { imm: copyFor(each.site, each.imm, new Map()) } : undefined;
    });
  }
  return { ...module, processes };
}

/** The processes of the library that raise an error, or call one that does. */
function failingProcesses(processes: readonly Process[], isInLibrary: (each: Instruction) => boolean): Set<number> {
  const failing = new Set<number>();
  const calls: { from: number; to: number }[] = [];
  for (const [from, { code }] of processes.entries()) {
    eachInstruction(code, (each) => {
      if (RAISES_ERROR.has(each.op) && isInLibrary(each)) failing.add(from);
      if (each.op === 'jump' && isInLibrary(each)) calls.push({ from, to: each.imm });
    });
  }
  for (let before = 0; before < failing.size; ) {
    before = failing.size;
    for (const { from, to } of calls) if (failing.has(to)) failing.add(from);
  }
  return failing;
}

/** A process with the fields that `change` gives for each instruction. */
function changed(process: Process, change: (each: Instruction) => Partial<Instruction> | undefined): Process {
  const changedCode = (code: readonly Instruction[]): Instruction[] =>
    code.map((each) => {
      const fields = change(each);
      if (!fields && each.blocks.length === 0) return each;
      const blocks = each.blocks.map((block) => ({ ...block, code: changedCode(block.code) }));
      return instruction(each.op, { ...each, ...fields, blocks });
    });
  return { ...process, code: changedCode(process.code) };
}
