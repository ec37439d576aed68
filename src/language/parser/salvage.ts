import { between, type Block, type Expression, type List, type Statement } from '../syntax';
import { nameOf } from './nodes';
import type { Token } from './token';

/**
 * A replacement for a statement that could not be parsed. It declares what the statement seems to declare, mentions its
 * names and keeps its block. So the lines around it are checked as usual, and the editor's features still work.
 */
export function salvage(
  first: Token,
  header: readonly Token[],
  body: Block | undefined,
  otherwise: Statement | undefined,
  salvaged: Set<Statement | Expression>,
): Statement {
  const span = between(first.span, (otherwise ?? body ?? header.at(-1) ?? first).span);
  const names = header.filter(({ kind }, index) => kind === 'name' && header[index - 1]?.kind !== '.').map(nameOf);
  const mention = (items: readonly Expression[]): List => {
    const list: List = { kind: 'list', items, span };
    salvaged.add(list);
    return list;
  };
  const begins = (...kinds: string[]) => kinds.every((kind, index) => header[index]?.kind === kind);
  const [name, ...others] = names;
  const block = body ?? { kind: 'block', statements: [], span };

  const standIn = (): Statement => {
    if (name && begins('let', 'name')) {
      const inner: Expression[] = body ? [{ kind: 'function-literal', parameters: [], body, span }] : [];
      return { kind: 'let', name, value: mention([...others, ...inner]), span };
    }
    if (name && begins('function', 'name')) return { kind: 'function', name, parameters: others, body: block, span };
    if (name && begins('for', '(', 'let', 'name')) {
      const first = { kind: 'let', name, span: name.span } as const;
      return { kind: 'for', first, condition: mention(others), body: block, span };
    }
    if (!body) return { kind: 'expression', expression: mention(names), span };
    if (otherwise) return { kind: 'if', condition: mention(names), body, otherwise, span };
    return { kind: 'while', condition: mention(names), body, span };
  };
  const statement = standIn();
  salvaged.add(statement);
  return statement;
}
