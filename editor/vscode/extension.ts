import { commands, type ExtensionContext, window, workspace } from 'vscode';
import { LanguageClient, type LanguageClientOptions } from 'vscode-languageclient/node';
import { findServer } from './find-server.ts';

const ADVICE = 'Install samvm in the project, put it on the PATH, or name it in the setting samvm.path.';

let client: LanguageClient | undefined;

/** Starts and stops wait for each other, so that there is never a second server. */
let lastChange: Promise<void> = Promise.resolve();

function inTurn(change: () => Promise<void>): Promise<void> {
  lastChange = lastChange.then(change, change);
  return lastChange;
}

async function start(options: LanguageClientOptions): Promise<void> {
  const server = findServer({
    setting: workspace.getConfiguration('samvm').get('path', ''),
    folders: (workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === 'file').map(({ uri }) => uri.fsPath),
    isTrusted: workspace.isTrusted,
  });
  const starting = new LanguageClient('samvm', 'samvm', server, options);
  try {
    await starting.start();
    client = starting;
  } catch {
    window.showErrorMessage(`\`${[server.command, ...server.args].join(' ')}\` did not start. ${ADVICE}`);
  }
}

async function stop(): Promise<void> {
  const stopping = client;
  client = undefined;
  // If the server has died or does not answer, the client ends its process, and there is nothing more to do.
  await stopping?.dispose().catch(() => {});
}

export function activate({ subscriptions }: ExtensionContext): Promise<void> {
  const outputChannel = window.createOutputChannel('samvm', { log: true });
  const fileEvents = workspace.createFileSystemWatcher('**/*.clls');
  const documentSelector = ['file', 'untitled'].map((scheme) => ({ scheme, language: 'clls' }));
  const restart = (): Promise<void> =>
    inTurn(async () => {
      await stop();
      await start({ documentSelector, outputChannel, synchronize: { fileEvents } });
    });
  subscriptions.push(
    outputChannel,
    fileEvents,
    commands.registerCommand('samvm.restart', restart),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('samvm.path') && restart()),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return inTurn(stop);
}
