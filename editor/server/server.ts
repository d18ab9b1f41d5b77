import * as lsp from 'vscode-languageserver/node';
import type { Position, Refusal } from '../answers.ts';
import { LanguageService } from '../service.ts';
import { FileSystem } from './disk.ts';
import { Documents, pathOf } from './documents.ts';
import { Publisher } from './publisher.ts';
import { ACTION_KINDS, Translator } from './translate.ts';

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  completionProvider: { triggerCharacters: ['#', ':'] },
  signatureHelpProvider: { triggerCharacters: ['(', ','], retriggerCharacters: [';'] },
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  inlayHintProvider: true,
  codeActionProvider: { codeActionKinds: Object.values(ACTION_KINDS) },
  documentFormattingProvider: true,
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

/** Speaks the Language Server Protocol on the standard streams. It ends the process when the editor says so or is gone. */
export function serve(version: string): Promise<never> {
  const connection = lsp.createConnection(process.stdin, process.stdout);
  const disk = new FileSystem();
  const service = new LanguageService(disk);
  const documents = new Documents(connection, service, disk, (file) => publisher.schedule(file));
  const translator = new Translator(documents);
  const publisher: Publisher = new Publisher(connection, service, documents, translator);

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
    translator.capabilities = capabilities.textDocument ?? {};
    disk.roots = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(pathOf);
    connection.onInitialized(() => watch(connection, capabilities.workspace ?? {}, disk));
    return { capabilities: CAPABILITIES, serverInfo: { name: 'samvm', version } };
  });
  answerQuestions(connection, service, translator);
  answerWithEdits(connection, service, translator);
  connection.listen();
  return new Promise(() => {});
}

/** Asks the editor to tell of the files and the folders that change. */
function watch(connection: lsp.Connection, capabilities: lsp.WorkspaceClientCapabilities, disk: FileSystem): void {
  if (capabilities.didChangeWatchedFiles?.dynamicRegistration) {
    const watchers = [{ globPattern: '**/*.clls' }];
    // If it refuses, saved files are read again at the next edit or save.
    connection.client.register(lsp.DidChangeWatchedFilesNotification.type, { watchers }).catch(() => {});
  }
  if (!capabilities.workspaceFolders) return;
  connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
    const [come, gone] = [added, removed].map((folders) => folders.map(({ uri }) => pathOf(uri)));
    disk.roots = [...disk.roots.filter((root) => !gone.includes(root)), ...come];
  });
}

const fileOf = ({ textDocument }: { textDocument: lsp.TextDocumentIdentifier }): string => pathOf(textDocument.uri);

const placeOf = (request: lsp.TextDocumentPositionParams): [string, Position] => [fileOf(request), request.position];

function answerQuestions(connection: lsp.Connection, service: LanguageService, translator: Translator): void {
  connection.onHover(async (request) => {
    const hover = await service.hover(...placeOf(request));
    return hover && translator.hover(hover);
  });
  connection.onCompletion(async (request) => {
    const found = await service.completions(...placeOf(request));
    if (!found) return [];
    // A `:` asks for completions only as the end of `::`.
    const isStrayColon =
      request.context?.triggerCharacter === ':' && found.range.start.character === request.position.character;
    return isStrayColon ? [] : translator.completions(found);
  });
  connection.onSignatureHelp(async (request) => {
    const help = await service.signatureHelp(...placeOf(request));
    return help && translator.signatureHelp(help);
  });
  connection.onDefinition(async (request) => {
    const location = await service.definition(...placeOf(request));
    return location && translator.location(location);
  });
  connection.onReferences(async (request) => {
    const found = await service.references(...placeOf(request));
    const wanted = found.filter(({ isBinder }) => !isBinder || request.context?.includeDeclaration);
    return wanted.map((location) => translator.location(location));
  });
  connection.onDocumentHighlight(async (request) => {
    const { Read, Write } = lsp.DocumentHighlightKind;
    const found = await service.references(...placeOf(request), true);
    return found.map(({ range, isBinder }) => ({ range, kind: isBinder ? Write : Read }));
  });
  connection.onDocumentSymbol(async (request) => translator.documentSymbols(await service.symbols(fileOf(request))));
  connection.onWorkspaceSymbol(async ({ query }) => translator.flatSymbols(await service.searchSymbols(query)));
  connection.languages.inlayHint.on(async (request) => {
    const hints = await service.inlayHints(fileOf(request), request.range);
    return hints.map((hint) => translator.inlayHint(hint));
  });
}

/** The editor shows the message of a request that has failed. */
function unlessRefused<Answer extends object>(answer: Answer | Refusal): Answer {
  if ('refusal' in answer) throw new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, answer.refusal);
  return answer;
}

function answerWithEdits(connection: lsp.Connection, service: LanguageService, translator: Translator): void {
  connection.onPrepareRename(async (request) => unlessRefused(await service.prepareRename(...placeOf(request))).range);
  connection.onRenameRequest(async (request) => {
    const { edits } = unlessRefused(await service.rename(...placeOf(request), request.newName));
    return translator.workspaceEdit(edits);
  });
  connection.onCodeAction(async (request) => {
    const only = request.context?.only;
    const actions = (await service.codeActions(fileOf(request), request.range)).map((each) =>
      translator.codeAction(each),
    );
    return actions.filter(({ kind }) => !only || only.some((wanted) => `${kind}.`.startsWith(`${wanted}.`)));
  });
  connection.onDocumentFormatting((request) => {
    // Many editors format at each save, and the syntax error is in view already.
    const formatted = service.format(fileOf(request));
    return 'edits' in formatted ? formatted.edits.map((edit) => translator.textEdit(edit)) : [];
  });
}
