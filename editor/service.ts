import { publicPaths } from '../frontend/load/modules.ts';
import { standardLibrary } from '../frontend/load/standard.ts';
import { Source } from '../frontend/source.ts';
import { BytecodeError } from '../frontend/type-tools.ts';
import { ProblemFinder } from './analysis/problems.ts';
import { type Disk, NO_DISK, type Program, Workspace } from './analysis/workspace.ts';
import type {
  CodeAction,
  Completions,
  Edit,
  Hover,
  InlayHint,
  Location,
  Outlined,
  Position,
  Problem,
  Range,
  Refusal,
  SignatureHelp,
} from './answers.ts';
import { codeActions } from './features/code-actions.ts';
import { completions } from './features/completion.ts';
import { hover } from './features/hover.ts';
import { inlayHints } from './features/inlay-hints.ts';
import { definition, mentionsOf, programsThatSee, symbolAt } from './features/navigation.ts';
import { prepareRename, rename } from './features/rename.ts';
import { signatureHelp } from './features/signature-help.ts';
import { definedSymbols } from './features/symbols.ts';
import { format } from './format/format.ts';
import { offsetAt, rangeOf, spanOf } from './positions.ts';

/**
 * Answers an editor's questions about source. It knows no protocol, and reaches files only through a `Disk`. Each file
 * is taken as a program of its own, as `samvm check` would take it.
 */
export class LanguageService {
  private readonly workspace: Workspace;
  private readonly finder = new ProblemFinder();

  constructor(private readonly disk: Disk = NO_DISK) {
    this.workspace = new Workspace(disk);
  }

  /** Opens a file, or changes its text. That text then counts in place of what is saved. */
  update(file: string, text: string): void {
    this.workspace.update(this.disk.realPath(file), text);
  }

  close(file: string): void {
    this.workspace.update(this.disk.realPath(file), undefined);
  }

  /** To be called when saved files have changed. */
  refresh(): void {
    this.workspace.refresh();
  }

  /** Those of the file and of all that it reads. */
  async problems(file: string): Promise<readonly Problem[]> {
    return this.finder.problemsOf(await this.program(file));
  }

  hover(file: string, position: Position): Promise<Hover | undefined> {
    return this.askAt(file, position, hover);
  }

  async completions(file: string, position: Position): Promise<Completions | undefined> {
    const modules = publicPaths(await standardLibrary());
    return this.askAt(file, position, (program, offset) => completions(program, offset, modules));
  }

  signatureHelp(file: string, position: Position): Promise<SignatureHelp | undefined> {
    return this.askAt(file, position, signatureHelp);
  }

  definition(file: string, position: Position): Promise<Location | undefined> {
    return this.askAt(file, position, definition);
  }

  /** With `inFileOnly`, no other program is read. */
  async references(
    file: string,
    position: Position,
    inFileOnly = false,
  ): Promise<(Location & { readonly isBinder: boolean })[]> {
    const program = await this.program(file);
    const symbol = symbolAt(program, offsetAt(program.source, position))?.symbol;
    if (!symbol) return [];
    const programs = inFileOnly ? [program] : await programsThatSee(this.workspace, program, symbol);
    const mentions = mentionsOf(programs, symbol).filter((each) => !inFileOnly || each.file === program.source.file);
    return mentions.map(({ file, range, isBinder }) => ({ file, range, isBinder }));
  }

  async prepareRename(file: string, position: Position): Promise<{ range: Range } | Refusal> {
    const program = await this.program(file);
    return prepareRename(program, offsetAt(program.source, position));
  }

  async rename(file: string, position: Position, name: string): Promise<{ edits: Edit[] } | Refusal> {
    const program = await this.program(file);
    return rename(this.workspace, program, offsetAt(program.source, position), name);
  }

  async inlayHints(file: string, range: Range): Promise<InlayHint[]> {
    return (await this.ask(file, (program) => inlayHints(program, spanOf(program.source, range)))) ?? [];
  }

  async codeActions(file: string, range: Range): Promise<CodeAction[]> {
    return (await this.ask(file, (program) => codeActions(program, spanOf(program.source, range)))) ?? [];
  }

  async symbols(file: string): Promise<Outlined[]> {
    return definedSymbols(await this.program(file));
  }

  /** The definitions of the whole project whose names have the letters of `query`, in that order. */
  async searchSymbols(query: string): Promise<Outlined[]> {
    const pattern = new RegExp((query.match(/\w/g) ?? []).map((letter) => `[^${letter}]*${letter}`).join(''), 'iy');
    const found: Outlined[][] = [];
    for (const file of this.workspace.files()) found.push(await this.symbols(file));
    return found.flat().filter(({ name }) => name.search(pattern) === 0);
  }

  /** No edits if the file is formatted already. */
  format(path: string): { edits: Edit[] } | Refusal {
    const file = this.disk.realPath(path);
    const text = this.workspace.textOf(file);
    const formatted = format(text, file);
    if (!formatted.ok) {
      const [{ line, message }] = formatted.diagnostics;
      return { refusal: `The file is left as it is, since line ${line} has an error: ${message}.` };
    }
    const [before, after] = [text, formatted.text].map((each) => new Source(file, each));
    if (before.text === after.text) return { edits: [] };
    return { edits: [{ file, range: rangeOf(before, { start: 0, end: before.text.length }), text: after.text }] };
  }

  private program(file: string): Promise<Program> {
    return this.workspace.program(this.disk.realPath(file));
  }

  /** A question about a type that is past the checker's limits has no answer. The limit itself is among the problems. */
  private async ask<Answer>(file: string, question: (program: Program) => Answer): Promise<Answer | undefined> {
    const program = await this.program(file);
    try {
      return question(program);
    } catch (error) {
      if (error instanceof BytecodeError) return undefined;
      throw error;
    }
  }

  private askAt<Answer>(
    file: string,
    position: Position,
    question: (program: Program, offset: number) => Answer,
  ): Promise<Answer | undefined> {
    return this.ask(file, (program) => question(program, offsetAt(program.source, position)));
  }
}
