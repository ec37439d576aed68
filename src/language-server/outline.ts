import { SymbolKind, type DocumentSymbol, type SymbolInformation } from 'vscode-languageserver';
import type { Span, Statement } from '../language/syntax';
import type { LabDocument } from './lab-document';

/** Tests, functions and variables, each under the test or function that holds it. */
export function outline(document: LabDocument): DocumentSymbol[] {
  const symbol = (
    name: string,
    kind: SymbolKind,
    whole: Span,
    selected: { start: number; end: number },
    body?: Statement,
    detail?: string,
  ): DocumentSymbol[] => [
    {
      name,
      kind,
      detail,
      range: document.range(whole),
      selectionRange: document.range(selected),
      children: symbolsOf(body),
    },
  ];
  const symbolsOf = (node: Statement | undefined): DocumentSymbol[] => {
    switch (node?.kind) {
      case 'test':
        // The protocol forbids a blank name.
        return symbol(
          node.name.trim() || '""',
          SymbolKind.Method,
          node.span,
          { start: node.span.start, end: node.body.span.start },
          node.body,
          'test',
        );
      case 'function':
        return symbol(
          node.name.text,
          SymbolKind.Function,
          node.span,
          node.name.span,
          node.body,
          `(${node.parameters.map(({ text }) => text).join(', ')})`,
        );
      case 'let':
        return node.value?.kind === 'function-literal'
          ? symbol(node.name.text, SymbolKind.Function, node.span, node.name.span, node.value.body)
          : symbol(node.name.text, SymbolKind.Variable, node.span, node.name.span);
      case 'block':
        return node.statements.flatMap(symbolsOf);
      case 'if':
        return [...symbolsOf(node.body), ...symbolsOf(node.otherwise)];
      case 'while':
      case 'for':
      case 'for-of':
      case 'expect-error':
        return symbolsOf(node.body);
      default:
        return [];
    }
  };
  return document.analysis.lab.statements.flatMap(symbolsOf);
}

/** For a client that does not support nested symbols. */
export function flatten(uri: string, symbols: readonly DocumentSymbol[], containerName?: string): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, containerName, location: { uri, range } },
    ...flatten(uri, children, name),
  ]);
}
