import type { Program, RunOptions } from '../../host/index.ts';
import type { InnerOptions } from '../../host/run/runner.ts';
import { runChecked } from '../machine.ts';

// What the tests of the machine share.

export const SPIN = `
  proc unsafe_rec spin(n: coint) { if n == 0 then { () } else { spin(n - 1) } };;
  proc unsafe_rec forever(n: coint) { forever(n + 1) };;`;

export const STREAM = `
  type rec Stream { choice of { |#more: send int; Stream |#stop: close } };;
  proc unsafe_rec upTo(s: Stream, i: coint, n: coint) {
    if i > n then { #stop s; close s } else { #more s; send s(i); upTo(s, i + 1, n) }
  };;
  proc rec total(s: ~Stream, t: coint) {
    case s of { |#more: recv s(i); total(s, t * 31 + i) |#stop: wait s; println(t); () }
  };;`;

/** What `total` prints for the numbers from 1 to `n`. It depends on their order. */
export function totalUpTo(n: number) {
  let total = 0;
  for (let i = 1; i <= n; i++) total = (total * 31 + i) | 0;
  return total;
}

/** Runs a program that never ends until it has printed `text`, and gives all that it printed. */
export async function runUntil(program: Program, text: string, options: RunOptions = {}, inner: InnerOptions = {}) {
  const [controller, enough] = [new AbortController(), new Error('enough')];
  let output = '';
  const onOutput = (more: string) => {
    output += more;
    if (output.includes(text)) controller.abort(enough);
  };
  await runChecked(program, { ...options, onOutput, signal: controller.signal }, inner).catch((error) => {
    if (error !== enough) throw error;
  });
  return output;
}
