import type { Hover } from 'vscode-languageserver';
import { escapeMarkdown } from '../base/markdown';
import { t } from '../base/messages';
import { CONSTANTS, ERROR_KINDS } from '../language/catalogue';
import type { Definition } from '../language/check/definitions';
import { indexBefore, type Token } from '../language/parser/token';
import { builtinAt, callAround } from './cursor';
import {
  codeBlock,
  describeBuiltin,
  describeErrorKind,
  describeKeyword,
  describeNumber,
  describeParameter,
} from './descriptions';
import type { LabDocument } from './lab-document';
import type { Markup } from './markup';

const LONGEST_SHOWN = 120;

export function hover(document: LabDocument, offset: number, markup: Markup): Hover | null {
  const index = document.wordAt(offset);
  const token = document.analysis.tokens[index];
  const text = token && describe(document, token, index);
  return text ? { contents: markup(text), range: document.range(token.span) } : null;
}

function describe(document: LabDocument, token: Token, index: number): string | undefined {
  const { kind, image, value, span } = token;
  const before = document.analysis.tokens[index - 1]?.kind;
  if (typeof value === 'number') return describeNumber(value);
  const definition = document.definitionOf(token);
  if (definition) return describeDefinition(document, definition);
  if (kind === 'string') {
    const errorKind = before === 'error' ? ERROR_KINDS.find((known) => known === value) : undefined;
    return errorKind && describeErrorKind(errorKind);
  }
  if (kind === 'label') {
    const parameter = callAround(document, span.start)?.callee.parameters.find(({ name }) => name === image);
    return parameter && describeParameter(parameter);
  }
  const builtin = builtinAt(document, index);
  if (builtin) return describeBuiltin(builtin);
  const constant = before === '.' ? undefined : CONSTANTS.get(image);
  if (constant) return `${codeBlock(`${image} = ${constant.value}`)}\n\n${escapeMarkdown(constant.help())}`;
  return describeKeyword(kind);
}

function describeDefinition(document: LabDocument, definition: Definition): string {
  const { kind, name, value, reassigned } = definition;
  const number = value?.kind === 'literal' && typeof value.value === 'number' && !reassigned ? value.value : undefined;
  return [
    codeBlock(declarationOf(document, definition)),
    kind === 'parameter'
      ? t('A parameter, at line {0}.', name.span.line)
      : escapeMarkdown(commentAbove(document, name.span)),
    number !== undefined && describeNumber(number),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** `let a = malloc(8)` or `function f(a, b)`, cut to one short line. */
export function declarationOf({ text }: LabDocument, { kind, name, parameters, from }: Definition): string {
  if (kind === 'parameter') return name.text;
  if (kind === 'function')
    return `function ${name.text}(${parameters?.map((parameter) => parameter.text).join(', ') ?? '…'})`;
  const [line = ''] = text.slice(name.span.start, Math.min(from, name.span.start + LONGEST_SHOWN)).split(/[\r\n]/);
  return `let ${line}${name.span.start + line.length < from ? '…' : ''}`;
}

/** The comments just above a declaration that are alone on their lines. */
function commentAbove({ analysis: { comments, tokens } }: LabDocument, { start, line }: Token['span']): string {
  const lines: string[] = [];
  let below = line;
  for (let index = indexBefore(comments, start); lines.length < 20; index--) {
    const comment = comments[index];
    if (comment?.span.endLine !== below - 1) break;
    if (tokens[indexBefore(tokens, comment.span.start)]?.span.line === comment.span.line) break;
    lines.unshift(
      comment.image
        .slice(0, 1000)
        .replace(/^[ \t]*[/*#／＃]+|\*+\/$/gm, '')
        .trim(),
    );
    below = comment.span.line;
  }
  return lines.join(' ');
}
