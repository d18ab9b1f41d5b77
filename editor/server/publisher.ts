import type { Connection } from 'vscode-languageserver/node';
import type { Problem } from '../answers.ts';
import type { LanguageService } from '../service.ts';
import type { Documents } from './documents.ts';
import type { Translator } from './translate.ts';

/** Long enough for the changes that have already been sent to arrive, so that a burst of them is checked once. */
const PAUSE_MILLISECONDS = 3;

/** Tells the editor the problems of the open files, and of the files that those read. */
export class Publisher {
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly edited = new Set<string>();
  /** What the editor was last told of each URI that has problems. */
  private shown = new Map<string, string>();

  constructor(
    private readonly connection: Connection,
    private readonly service: LanguageService,
    private readonly documents: Documents,
    private readonly translator: Translator,
  ) {}

  /** A file that was edited is always told of, since the editor has moved its marks along with the text. */
  schedule(edited?: string): void {
    if (edited !== undefined) this.edited.add(edited);
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.publish().catch((error: Error) => this.connection.console.error(`cannot check: ${error.stack}`));
    }, PAUSE_MILLISECONDS);
  }

  private async publish(): Promise<void> {
    const { documents, translator, connection } = this;
    const edited = new Set([...this.edited].map((file) => documents.uriOf(file)));
    this.edited.clear();
    // Several programs may read one file, and find the same problem in it.
    const found = new Map([...edited, ...this.shown.keys()].map((uri) => [uri, new Map<string, Problem>()]));
    for (const file of documents.files) {
      for (const problem of await this.service.problems(file)) {
        const uri = documents.uriOf(problem.file);
        found.set(uri, (found.get(uri) ?? new Map()).set(JSON.stringify(problem), problem));
      }
    }
    const shown = new Map<string, string>();
    for (const [uri, problems] of found) {
      const all = [...problems.keys()].join();
      if (all) shown.set(uri, all);
      if (!edited.has(uri) && all === this.shown.get(uri)) continue;
      const diagnostics = [...problems.values()].map((problem) => translator.diagnostic(problem));
      connection.sendDiagnostics({ uri, diagnostics }).catch(() => {});
    }
    this.shown = shown;
  }
}
