import type { Lowered, Step } from '../../lower/steps.ts';
import { components, reversePostorder } from '../graph.ts';
import type { Flow } from './flow.ts';
import type { Protocol } from './protocol.ts';

/** Code that is entered at its top: a routine, the body of a server, or a stand-in for all the servers at one state. */
export interface Unit {
  readonly name: string;
  /** Its steps, each before those that follow it. The bodies of servers are units of their own. */
  readonly steps: Step[];
  readonly callees: Unit[];
  /** How many steps lead here. */
  callers: number;
  /** The units that it can reach and that can reach it, itself included. */
  group: readonly Unit[];
  isRecursive: boolean;
  /** Every cycle has a loop head. */
  isLoopHead: boolean;
  /** Whether it may run again and again: it is on a cycle or after one, or is a server. */
  isHot: boolean;
}

/** Which code leads to which. */
export class CallGraph {
  /** Each group comes after those that it calls. */
  readonly groups: readonly (readonly Unit[])[];
  private readonly units = new Map<Step | Protocol, Unit>();

  constructor(
    private readonly program: Lowered,
    private readonly flow: Flow,
    routines: readonly number[],
  ) {
    for (const index of routines) this.add(program.routines[index].first, program.routines[index].name);
    // Filling a unit adds the servers in it, which this loop then reaches.
    for (const [start, unit] of this.units) this.fill(start, unit);
    const callees = ({ callees }: Unit): Unit[] => callees;
    this.groups = components(this.units.values(), callees);
    for (const group of this.groups) {
      const isRecursive = group.length > 1 || group[0].callees.includes(group[0]);
      for (const unit of group) Object.assign(unit, { group, isRecursive, isHot: unit.isHot || isRecursive });
    }
    const passed = new Set<Unit>();
    for (const unit of reversePostorder(this.units.values(), callees)) {
      passed.add(unit);
      for (const callee of unit.callees) {
        callee.isLoopHead ||= passed.has(callee);
        callee.isHot ||= unit.isHot;
      }
    }
  }

  /** The unit that starts with this step, if one does. */
  startingAt(step: Step): Unit | undefined {
    return this.units.get(step);
  }

  /** The unit that a `jump` or a `call` leads to. */
  calleeOf({ op, imm, args }: Step): Unit | undefined {
    if (op === 'jump') return this.units.get(this.program.routines[imm].first);
    return op === 'call' ? this.add(this.flow.of(args[0]), '') : undefined;
  }

  private add(start: Step | Protocol, name: string): Unit {
    let unit = this.units.get(start);
    if (!unit) {
      unit = {
        name,
        steps: [],
        callees: [],
        callers: 0,
        group: [],
        isRecursive: false,
        isLoopHead: false,
        isHot: false,
      };
      this.units.set(start, unit);
    }
    return unit;
  }

  private server({ bodies }: Step): Unit {
    return Object.assign(this.add(bodies[0].first, 'server'), { isHot: true });
  }

  private fill(start: Step | Protocol, unit: Unit): void {
    if ('offers' in start) {
      for (const offer of start.offers) if (offer.op === 'serve') unit.callees.push(this.server(offer));
      return;
    }
    const pending = [start];
    while (pending.length > 0) {
      for (let step = pending.pop(); step; step = step.next) {
        unit.steps.push(step);
        if (step.op === 'serve') this.server(step);
        else for (const { first } of step.bodies) pending.push(first);
        const callee = this.calleeOf(step);
        if (!callee) continue;
        callee.callers++;
        unit.callees.push(callee);
      }
    }
  }
}
