import {
  eachInstruction,
  type Instruction,
  instruction,
  type Module,
  type Process,
  type Site,
} from '../bytecode-spec/program.ts';
import { mapCode } from './emit/map-code.ts';
import { PRELUDE_FILE } from './prelude.ts';

// A run-time error has one position, and a line of the standard library would not tell the user which of their calls was
// wrong. So each call of a library process that can raise an error gets a copy of it, all of which has the position of the
// call, since memory may run out anywhere. The library checks its arguments with `fail`, and takes room for a given size with
// `filled`, so only those and `scan` count. A predefined process has no file that a user could open, so it always counts.

const RAISES_ERROR = new Set(['fail', 'filled', 'scan']);

/** Further calls share the library's own processes, so that the code stays linear in the source. */
const MOST_COPIES = 20_000;

type Test = (each: Instruction) => boolean;

/** `libraryFiles` has the names of the library's files that the program uses, that of the prelude among them. */
export function blameCallers(module: Module, libraryFiles: ReadonlySet<string>): Module {
  if (libraryFiles.size === 0) return module;
  const isInLibrary: Test = ({ site }) => libraryFiles.has(site?.file ?? '');
  const blamesCaller: Test = ({ op, site }) => RAISES_ERROR.has(op) || site?.file === PRELUDE_FILE;
  const blaming = blamingProcesses(module.processes, isInLibrary, blamesCaller);
  if (blaming.size === 0) return module;
  const callsBlaming: Test = ({ op, imm }) => op === 'jump' && blaming.has(imm);
  const processes = [...module.processes];

  /** `copies` has those that were made for this call so far, by their originals. */
  const copyFor = (call: Site | undefined, index: number, copies: Map<number, number>): number => {
    const known = copies.get(index);
    if (known !== undefined) return known;
    const original = module.processes[index];
    const copy = processes.push(original) - 1;
    copies.set(index, copy);
    const code = mapCode(original.code, (each) => {
      const imm = callsBlaming(each) ? copyFor(call, each.imm, copies) : each.imm;
      const site = call && { ...call, binds: each.site?.binds ?? '' };
      return instruction(each.op, { ...each, imm, site });
    });
    processes[copy] = { ...original, code };
    return copy;
  };

  const redirect = (each: Instruction): Instruction => {
    const hasRoom = processes.length < module.processes.length + MOST_COPIES;
    if (!hasRoom || !callsBlaming(each) || isInLibrary(each)) return each;
    return instruction('jump', { ...each, imm: copyFor(each.site, each.imm, new Map()) });
  };
  for (const [index, process] of module.processes.entries()) {
    processes[index] = { ...process, code: mapCode(process.code, redirect) };
  }
  return { ...module, processes };
}

/** The processes of the library that have an instruction which blames its caller, or call one that does. */
function blamingProcesses(processes: readonly Process[], isInLibrary: Test, blamesCaller: Test): Set<number> {
  const blaming = new Set<number>();
  const calls: { from: number; to: number }[] = [];
  for (const [from, { code }] of processes.entries()) {
    eachInstruction(code, (each) => {
      if (!isInLibrary(each)) return;
      if (blamesCaller(each)) blaming.add(from);
      if (each.op === 'jump') calls.push({ from, to: each.imm });
    });
  }
  for (let before = 0; before < blaming.size; ) {
    before = blaming.size;
    for (const { from, to } of calls) if (blaming.has(to)) blaming.add(from);
  }
  return blaming;
}
