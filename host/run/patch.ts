/** A text as changes to another, its base. */
export interface Patch {
  /** All that is not from the base. */
  readonly added: string;
  /**
   * In threes: how much of `added` comes next, in place of as much of the base; how far to jump in the base then; and how
   * much of the base to copy from there.
   */
  readonly steps: readonly number[];
}

export function applyPatch(base: string, { added, steps }: Patch): string {
  let [text, inAdded, inBase] = ['', 0, 0];
  for (let at = 0; at < steps.length; at += 3) {
    const [replaced, jump, copied] = steps.slice(at, at + 3);
    inBase += replaced + jump;
    text += added.slice(inAdded, inAdded + replaced) + base.slice(inBase, inBase + copied);
    inAdded += replaced;
    inBase += copied;
  }
  return text;
}
