import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';

export interface Workspace {
  /** The value of `samvm.path`. */
  readonly setting: string;
  readonly folders: readonly string[];
  /** Only a trusted workspace may choose the code that runs. */
  readonly isTrusted: boolean;
}

/** What `spawn` takes. */
export interface ServerCommand {
  readonly command: string;
  readonly args: string[];
  readonly options: { readonly env?: NodeJS.ProcessEnv; readonly shell?: boolean };
}

const ARGS = ['lsp', '--stdio'];

/** The command that starts the language server: the one in the setting, the project's own, or the one on the PATH. */
export function findServer({ setting, folders, isTrusted }: Workspace): ServerCommand {
  const own = isTrusted ? folders.map(installedFor).find((script) => script !== undefined) : undefined;
  const path = setting.trim() ? located(setting.trim(), folders[0]) : (own ?? 'samvm');
  if (/\.[cm]?js$/.test(path)) {
    // The editor's own executable is a Node too, and the only one that is sure to be there.
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
    return { command: process.execPath, args: [path, ...ARGS], options: { env } };
  }
  if (process.platform !== 'win32') return { command: path, args: ARGS, options: {} };
  // There npm installs a batch file, which only a shell can start. That shell must not look in the workspace first.
  const env = { ...process.env, NoDefaultCurrentDirectoryInExePath: '1' };
  return { command: /\s/.test(path) ? `"${path}"` : path, args: ARGS, options: { env, shell: true } };
}

/** A bare name is left for the PATH. */
function located(setting: string, folder = homedir()): string {
  if (basename(setting) === setting && !/\.[cm]?js$/.test(setting)) return setting;
  return resolve(
    folder,
    setting.replace(/^~(?=[\\/])/, () => homedir()),
  );
}

function installedFor(folder: string): string | undefined {
  const script = join(folder, 'node_modules', 'samvm', 'dist', 'samvm.cjs');
  if (existsSync(script)) return script;
  return dirname(folder) === folder ? undefined : installedFor(dirname(folder));
}
