import assert from 'node:assert/strict';
import { trace } from '../../host/observe/trace.ts';
import { Dice } from '../generate/dice.ts';
import type { Generated } from '../generate/programs.ts';
import { build } from '../machine.ts';
import { normalForm } from '../spec/calculus.ts';
import { reductionsOfCll } from '../spec/cll.ts';
import { reductionsOfCllb } from '../spec/cllb.ts';
import { elaborate } from '../spec/elaborate.ts';
import { readBack } from '../spec/read-back.ts';
import { Sam } from '../spec/sam.ts';

// The paper's theorems, on programs of the paper's calculus.

/** The transitions that leave the process as it is, up to congruence. Any other `Sr` is the reduction `r` of CLLB. */
const CONGRUENCES = ['SCut', 'SMix', 'S0', 'S-'];

/** The transition that completes each reduction of CLL. */
const COMPLETES: Record<string, string> = {
  fwd: 'Sfwd',
  '1⊥': 'S⊥',
  '⊗⅋': 'S⅋',
  '&⊕': 'S&',
  '!?': 'S?',
  call: 'Scall',
};

/** Runs the machine to its end, checking each step against CLLB, and gives its rules. */
export function stepsAreReductions(machine: Sam): string[] {
  const rules: string[] = [];
  for (let before = readBack(machine); machine.running; ) {
    const fresh = machine.calls + 1;
    const rule = machine.step();
    const after = readBack(machine);
    const allowed = CONGRUENCES.includes(rule)
      ? [before]
      : reductionsOfCllb(before, fresh).flatMap(([name, result]) => (`S${name}` === rule ? [result] : []));
    const [from, to] = [before, after].map(normalForm);
    assert(allowed.map(normalForm).includes(to), `[${rule}] is no step of CLLB, from\n${from}\nto\n${to}`);
    rules.push(rule);
    before = after;
  }
  assert.equal(machine.heap.size, 0, 'the machine ended with records in its heap');
  return rules;
}

/** Soundness and progress for CLLB and for CLL, and the product's trace is the specification's, rule for rule. */
export async function followsThePaper({ term, source, recipe }: Generated) {
  const { main } = elaborate(term);
  const rules = stepsAreReductions(new Sam(main));

  // CLL is confluent, so reducing in any order makes the interactions that the machine made.
  const dice = new Dice(recipe.seed);
  const interactions: string[] = [];
  for (let soup = readBack(new Sam(main)); soup.actions.length + soup.cuts.length > 0; ) {
    const reductions = reductionsOfCll(soup, interactions.length + 1);
    assert(reductions.length > 0, `CLL is stuck at\n${normalForm(soup)}`);
    const [rule, result] = dice.pick(reductions);
    interactions.push(COMPLETES[rule]);
    soup = result;
  }
  assert.deepEqual(interactions.sort(), rules.filter((rule) => Object.values(COMPLETES).includes(rule)).sort());

  const traced: string[] = [];
  await trace(await build(source, { optimize: false }), { onTransition: ({ rule }) => traced.push(rule) });
  assert.deepEqual(
    traced,
    rules.filter((rule) => rule !== 'S0'),
  );
}
