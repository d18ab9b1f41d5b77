import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { GRAMMAR } from '../../editor/vscode/grammar.ts';

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve('vscode-oniguruma/release/onig.wasm')));

const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => textmate.parseRawGrammar(JSON.stringify(GRAMMAR), 'clls.json'),
}).loadGrammar(GRAMMAR.scopeName);

/** The pieces of a text as VS Code would colour them, each with its innermost scope and its offset. */
export function tokenize(text: string): { text: string; scope: string; start: number }[] {
  let [state, offset] = [textmate.INITIAL, 0];
  return text.split('\n').flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    const pieces = tokens.map(({ startIndex, endIndex, scopes }) => ({
      text: line.slice(startIndex, endIndex),
      scope: scopes.at(-1).replace(/\.clls$/, ''),
      start: offset + startIndex,
    }));
    [state, offset] = [ruleStack, offset + line.length + 1];
    return pieces;
  });
}
