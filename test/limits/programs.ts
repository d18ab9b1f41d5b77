import { compile, formatDiagnostic, load } from '../../host/index.ts';
import { runChecked } from '../machine.ts';

export const times = (count: number, piece: (at: number) => string, separator = '\n') =>
  Array.from({ length: count }, (_, at) => piece(at)).join(separator);

export const wrap = (count: number, open: string, core: string, close: string) =>
  open.repeat(count) + core + close.repeat(count);

/** What a program prints after every pass, the encoder and the decoder included, or else its first error. */
export async function outcome(source: string, engine: 'auto' | 'interpreter' | 'compiled' = 'auto') {
  const result = await compile(source);
  const shown = result.diagnostics.map(formatDiagnostic);
  if (!result.ok) return shown.find((text) => text.startsWith('error'))?.split('\n')[0];
  const { output, liveBytes } = await runChecked(await load(result.bytecode), { engine });
  return liveBytes === 0 ? output.trim() : `${liveBytes} bytes leaked`;
}
