import { isComputation } from '../../bytecode-spec/operations.ts';
import { eachInstruction, type Module, type Process } from '../../bytecode-spec/program.ts';

export interface Callee {
  /** Its instructions. */
  size: number;
  /** What a copy of it costs: its instructions, and the operands of those that have many. */
  weight: number;
  /** The places that call or export it. */
  calls: number;
  /** Every cycle of calls has a process that is marked so. */
  isLoopHead: boolean;
  /** Whether it has only the instructions that a function is made of. */
  onlyComputes: boolean;
  readonly targets: number[];
}

const IN_FUNCTIONS = new Set(['if', 'let', 'cut', 'read', 'jump']);

function describe({ code }: Process): Callee {
  const callee: Callee = { size: 0, weight: 0, calls: 0, isLoopHead: false, onlyComputes: true, targets: [] };
  eachInstruction(code, ({ op, imm, args, types }) => {
    callee.size++;
    callee.weight += 1 + ((args.length + types.length) >> 3);
    callee.onlyComputes &&= IN_FUNCTIONS.has(op) || isComputation(op);
    if (op === 'jump') callee.targets.push(imm);
  });
  return callee;
}

/** The processes that the commands and the exports can reach, by index. Outside cycles, callees come before their callers. */
export function callGraph({ processes, commands, exports }: Module): ReadonlyMap<number, Callee> {
  const [graph, finished] = [new Map<number, Callee>(), new Map<number, Callee>()];
  // The search keeps its own stack, since a chain of calls may be as long as the program.
  const path: { index: number; callee: Callee; next: number }[] = [];
  const onPath = new Set<Callee>();
  const reach = (index: number): Callee => {
    let callee = graph.get(index);
    // A call back along the path closes a cycle. It needs no other head if the caller is one.
    if (callee) callee.isLoopHead ||= onPath.has(callee) && !path[path.length - 1].callee.isLoopHead;
    else {
      callee = describe(processes[index]);
      callee.isLoopHead = callee.targets.includes(index);
      graph.set(index, callee);
      path.push({ index, callee, next: 0 });
      onPath.add(callee);
    }
    return callee;
  };
  const search = (root: number): Callee => {
    const found = reach(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const { callee } = top;
      if (top.next < callee.targets.length) reach(callee.targets[top.next++]).calls++;
      else {
        path.pop();
        onPath.delete(callee);
        finished.set(top.index, callee);
      }
    }
    return found;
  };
  for (const { process } of commands) search(process);
  for (const index of exports.values()) search(index).calls++;
  return finished;
}
