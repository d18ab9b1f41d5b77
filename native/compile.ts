import type { Executable } from '../bytecode-spec/image.ts';
import type { Verified } from '../bytecode-spec/steps.ts';
import { link } from '../host/interpreter/link.ts';
export function compileProgram(
  p: Verified,
  e: readonly number[],
  _o: { shared: boolean; checked: boolean },
): Executable {
  return link(p, e);
}
