import { version } from '../../package.json';
import type { Command } from '../arguments.ts';

export const lsp: Command = {
  summary: 'Start the language server for an editor',
  file: 'none',
  flags: ['stdio', 'clientProcessId'],
  async run() {
    const { serve } = await import('../tools.ts');
    await serve(version);
  },
};
