import { isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type Connection, TextDocuments } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Disk } from '../analysis/workspace.ts';
import type { LanguageService } from '../service.ts';

/** The path of a file. Any other document goes by its URI. */
export function pathOf(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch {
    return uri;
  }
}

/** Keeps the service's texts the same as the editor's, and says what the editor calls each file. */
export class Documents {
  private readonly open = new TextDocuments(TextDocument);
  /** By real path. The editor may have come to a file through a link, or spell its URI in a way of its own. */
  private readonly byFile = new Map<string, TextDocument>();

  constructor(connection: Connection, service: LanguageService, disk: Disk, onChange: (file?: string) => void) {
    const fileOf = ({ uri }: TextDocument): string => disk.realPath(pathOf(uri));
    this.open.onDidChangeContent(({ document }) => {
      const file = fileOf(document);
      this.byFile.set(file, document);
      service.update(file, document.getText());
      onChange(file);
    });
    this.open.onDidClose(({ document }) => {
      for (const [file, { uri }] of this.byFile) {
        if (uri !== document.uri) continue;
        this.byFile.delete(file);
        service.close(file);
      }
      onChange();
    });
    const refresh = (): void => {
      service.refresh();
      onChange();
    };
    this.open.onDidSave(refresh);
    connection.onDidChangeWatchedFiles(refresh);
    this.open.listen(connection);
  }

  get files(): string[] {
    return [...this.byFile.keys()];
  }

  uriOf(file: string): string {
    return this.byFile.get(file)?.uri ?? (isAbsolute(file) ? pathToFileURL(file).href : file);
  }

  /** Text for a file, with the line ends that the file has. */
  withLineEnds(file: string, text: string): string {
    const lineEnd = /\r\n?|\n/.exec(this.byFile.get(file)?.getText() ?? '')?.[0];
    return lineEnd ? text.replaceAll('\n', lineEnd) : text;
  }
}
