import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import {
  createMessageConnection,
  type Diagnostic,
  type MessageConnection,
  type PublishDiagnosticsParams,
  type Range,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';

/** Plays an editor to `samvm lsp`, for the benchmark and the tests. */
export class EditorClient {
  readonly connection: MessageConnection;
  readonly server: ChildProcess;
  private readonly waiting = new Map<string, (diagnostics: Diagnostic[]) => void>();
  private version = 0;

  /** `samvm` is the script of the command. */
  constructor(samvm: string) {
    const server = spawn(process.execPath, [samvm, 'lsp', '--stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
    this.server = server;
    this.connection = createMessageConnection(
      new StreamMessageReader(server.stdout),
      new StreamMessageWriter(server.stdin),
    );
    this.connection.onNotification(
      'textDocument/publishDiagnostics',
      ({ uri, diagnostics }: PublishDiagnosticsParams) => {
        this.waiting.get(uri)?.(diagnostics);
        this.waiting.delete(uri);
      },
    );
    server.on('exit', () => this.connection.dispose());
    this.connection.listen();
  }

  async initialize(folder: string, capabilities = {}): Promise<void> {
    await this.connection.sendRequest('initialize', {
      processId: null,
      rootUri: pathToFileURL(folder).href,
      capabilities,
    });
    await this.connection.sendNotification('initialized', {});
  }

  /** What the server next says of the problems of a document. */
  nextDiagnostics(uri: string): Promise<Diagnostic[]> {
    return new Promise((resolve, reject) => {
      const ending = this.connection.onDispose(() => reject(new Error('the language server has ended')));
      this.waiting.set(uri, (diagnostics) => {
        ending.dispose();
        resolve(diagnostics);
      });
    });
  }

  open(uri: string, text: string): Promise<Diagnostic[]> {
    const textDocument = { uri, text, languageId: 'clls', version: ++this.version };
    this.connection.sendNotification('textDocument/didOpen', { textDocument });
    return this.nextDiagnostics(uri);
  }

  edit(uri: string, range: Range, text: string): Promise<Diagnostic[]> {
    const textDocument = { uri, version: ++this.version };
    this.connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ range, text }] });
    return this.nextDiagnostics(uri);
  }

  request<Answer>(method: string, uri: string, parameters = {}): Promise<Answer> {
    return this.connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, ...parameters });
  }

  /** Gives the server's exit status. */
  async stop(): Promise<number> {
    const exit = once(this.server, 'exit');
    await this.connection.sendRequest('shutdown');
    await this.connection.sendNotification('exit');
    return (await exit)[0];
  }
}
