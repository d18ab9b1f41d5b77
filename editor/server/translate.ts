import * as lsp from 'vscode-languageserver/node';
import type {
  CodeAction,
  Completion,
  Completions,
  Description,
  Edit,
  Hover,
  InlayHint,
  Location,
  Outlined,
  Problem,
  SignatureHelp,
} from '../answers.ts';
import type { Documents } from './documents.ts';

const SEVERITIES: Record<Problem['severity'], lsp.DiagnosticSeverity> = {
  error: lsp.DiagnosticSeverity.Error,
  warning: lsp.DiagnosticSeverity.Warning,
  note: lsp.DiagnosticSeverity.Information,
};

const COMPLETION_KINDS: Record<Completion['kind'], lsp.CompletionItemKind> = {
  action: lsp.CompletionItemKind.Event,
  label: lsp.CompletionItemKind.EnumMember,
  local: lsp.CompletionItemKind.Variable,
  type: lsp.CompletionItemKind.Interface,
  process: lsp.CompletionItemKind.Method,
  function: lsp.CompletionItemKind.Function,
  module: lsp.CompletionItemKind.Module,
  keyword: lsp.CompletionItemKind.Keyword,
};

const SYMBOL_KINDS: Record<Outlined['kind'], lsp.SymbolKind> = {
  type: lsp.SymbolKind.Interface,
  process: lsp.SymbolKind.Method,
  function: lsp.SymbolKind.Function,
};

export const ACTION_KINDS: Record<CodeAction['kind'], lsp.CodeActionKind> = {
  fix: lsp.CodeActionKind.QuickFix,
  write: lsp.CodeActionKind.RefactorRewrite,
};

/** For an editor without snippets: up to the first part to fill, or all of it if it has several lines. */
function withoutPlaces(snippet: string): string {
  return snippet.includes('\n') ? snippet.replace(/\$\{\d+:([^}]*)\}/g, '$1') : snippet.split('${')[0];
}

/** Puts the service's answers in the terms of the protocol, as far as the editor knows those. */
export class Translator {
  capabilities: lsp.TextDocumentClientCapabilities = {};

  constructor(private readonly documents: Documents) {}

  location({ file, range }: Location): lsp.Location {
    return { uri: this.documents.uriOf(file), range };
  }

  diagnostic({ range, severity, message, related }: Problem): lsp.Diagnostic {
    const relatedInformation = related && [{ location: this.location(related), message: related.message }];
    return { range, severity: SEVERITIES[severity], message, source: 'samvm', relatedInformation };
  }

  hover(hover: Hover): lsp.Hover {
    const takesMarkdown = this.capabilities.hover?.contentFormat?.includes('markdown') ?? true;
    return { range: hover.range, contents: markup(hover, takesMarkdown) };
  }

  completions({ range, items }: Completions): lsp.CompletionItem[] {
    const takesSnippets = this.capabilities.completion?.completionItem?.snippetSupport;
    const asText = (snippet: string): string => (takesSnippets ? snippet : withoutPlaces(snippet));
    return items.map(({ label, kind, snippet, detail, documentation }, at) => ({
      label,
      kind: COMPLETION_KINDS[kind],
      detail,
      documentation,
      sortText: String(at).padStart(5, '0'),
      insertTextFormat: snippet && takesSnippets ? lsp.InsertTextFormat.Snippet : lsp.InsertTextFormat.PlainText,
      textEdit: { range, newText: snippet ? asText(snippet) : label },
    }));
  }

  signatureHelp({ code, notes, parameters, active }: SignatureHelp): lsp.SignatureHelp {
    const takesOffsets =
      this.capabilities.signatureHelp?.signatureInformation?.parameterInformation?.labelOffsetSupport;
    const labelled = parameters.map(
      ([start, end]): lsp.ParameterInformation => ({ label: takesOffsets ? [start, end] : code.slice(start, end) }),
    );
    const signature = { label: code, documentation: notes.join('\n\n') || undefined, parameters: labelled };
    return { signatures: [signature], activeSignature: 0, activeParameter: active };
  }

  inlayHint({ position, text, kind }: InlayHint): lsp.InlayHint {
    return { position, label: text, ...(kind === 'type' ? { kind: lsp.InlayHintKind.Type } : { paddingRight: true }) };
  }

  documentSymbols(symbols: readonly Outlined[]): lsp.DocumentSymbol[] | lsp.SymbolInformation[] {
    if (!this.capabilities.documentSymbol?.hierarchicalDocumentSymbolSupport) return this.flatSymbols(symbols);
    return symbols.map(({ name, kind, detail, range, nameRange }) => ({
      name,
      kind: SYMBOL_KINDS[kind],
      detail,
      range,
      selectionRange: nameRange,
    }));
  }

  flatSymbols(symbols: readonly Outlined[]): lsp.SymbolInformation[] {
    return symbols.map((each) => ({ name: each.name, kind: SYMBOL_KINDS[each.kind], location: this.location(each) }));
  }

  textEdit({ file, range, text }: Edit): lsp.TextEdit {
    return { range, newText: this.documents.withLineEnds(file, text) };
  }

  workspaceEdit(edits: readonly Edit[]): lsp.WorkspaceEdit {
    const changes: Record<string, lsp.TextEdit[]> = {};
    for (const edit of edits) {
      const uri = this.documents.uriOf(edit.file);
      changes[uri] ??= [];
      changes[uri].push(this.textEdit(edit));
    }
    return { changes };
  }

  codeAction({ title, kind, edits }: CodeAction): lsp.CodeAction {
    return { title, kind: ACTION_KINDS[kind], edit: this.workspaceEdit(edits) };
  }
}

function markup({ code, notes }: Description, takesMarkdown: boolean): lsp.MarkupContent {
  const value = [takesMarkdown ? `\`\`\`clls\n${code}\n\`\`\`` : code, ...notes].join('\n\n');
  return { kind: takesMarkdown ? 'markdown' : 'plaintext', value };
}
