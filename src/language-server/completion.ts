import { CompletionItemKind as Kind, type Command, type CompletionItem } from 'vscode-languageserver';
import { signature } from '../language/bind-arguments';
import { BUILTINS, CONSTANTS, ERROR_KINDS } from '../language/catalogue';
import { indexBefore, KEYWORDS, type Token } from '../language/parser/token';
import { callAround, recordBefore, visibleAt, type CallSite } from './cursor';
import { describeBuiltin, describeErrorKind, describeKeyword, describeParameter } from './descriptions';
import { declarationOf } from './hover';
import type { LabDocument } from './lab-document';
import type { Markup } from './markup';

interface CompletionOptions {
  /** True when a character such as `"` opened the list, and not the user: then only what fits exactly is offered. */
  readonly triggered: boolean;
  /** The client's command that opens the list again, for an argument's values once its name is chosen. */
  readonly reopen?: Command;
  readonly markup: Markup;
}

export function completions(document: LabDocument, offset: number, options: CompletionOptions): CompletionItem[] {
  const { tokens, comments } = document.analysis;
  const comment = comments[indexBefore(comments, offset)];
  if (comment && offset < comment.span.end + Number(!comment.image.endsWith('*/'))) return [];

  let index = document.lastBefore(offset);
  const typed = document.wordAt(offset) === index ? tokens[index] : undefined;
  if (typed?.kind === 'number' || typed?.kind === 'invalid') return [];
  const inString = typed?.kind === 'string';
  if (inString && offset === typed.span.end && isClosed(typed)) return [];
  if (typed) index--;

  const site = callAround(document, typed?.span.start ?? offset);
  // Inside an unclosed call, a line end has no meaning.
  if (site && tokens[index]?.kind === 'line-end') index--;
  const exact = exactItems(document, index, site);
  const before = tokens[index]?.kind;
  const onlyExact = inString || options.triggered || before === '.' || (exact.length > 0 && !site);
  let items = exact;
  if (!onlyExact) {
    const atArgument = site?.direct && (before === '(' || before === ',');
    const labels = atArgument ? argumentNames(site, typed?.kind === 'label', options) : [];
    items = namesSomethingNew(tokens, index)
      ? []
      : [...exact, ...labels, ...everything(document, offset, options.markup)];
  }

  // An unclosed string runs to the end of its line, but the completion must not replace the line's `)`.
  const end = typed && (!inString || isClosed(typed)) ? typed.span.end : offset;
  const range = document.range({ start: typed?.span.start ?? offset, end });
  const quote = inString ? typed.image.charAt(0) : '';
  return items.map(({ insertText, ...item }, order) => ({
    ...item,
    sortText: String(order).padStart(6, '0'),
    filterText: item.label.replace(/^"/, quote),
    textEdit: { range, newText: insertText ?? item.label },
  }));
}

function isClosed({ image }: Token): boolean {
  return image.length > 1 && /["“”＂]$/.test(image);
}

/** After `let` and `function`, and among a function's parameters. */
function namesSomethingNew(tokens: readonly Token[], before: number): boolean {
  if (tokens[before]?.kind === 'let' || tokens[before]?.kind === 'function') return true;
  let index = before;
  while (tokens[index]?.kind === ',' && tokens[index - 1]?.kind === 'name') index -= 2;
  return tokens[index]?.kind === '(' && [1, 2].some((back) => tokens[index - back]?.kind === 'function');
}

/** Fields after a dot, kinds after `expect error`, and a parameter's choices. */
function exactItems(document: LabDocument, index: number, site: CallSite | undefined): CompletionItem[] {
  const { tokens } = document.analysis;
  const before = tokens[index];
  if (before?.kind === '.') {
    const fields =
      recordBefore(document, index)?.fields ?? [...BUILTINS.values()].flatMap((builtin) => builtin.fields ?? []);
    return [...new Set(fields)].map((label) => ({ label, kind: Kind.Field }));
  }
  if (before?.image === 'error' && tokens[index - 1]?.kind === 'expect') {
    return ERROR_KINDS.map((kind) => ({
      label: `"${kind}"`,
      kind: Kind.EnumMember,
      documentation: describeErrorKind(kind),
    }));
  }
  const beginsValue = before?.kind === '(' || before?.kind === ',' || tokens[index - 1]?.kind === 'label';
  const parameter = site?.direct && beginsValue ? site.callee.parameters[site.active] : undefined;
  const choices = parameter?.choices ?? (parameter?.type === 'boolean' ? [true, false] : []);
  return choices.map((choice) => ({
    label: JSON.stringify(choice),
    kind: Kind.EnumMember,
    detail: parameter?.help?.(),
  }));
}

function argumentNames(
  { callee, taken }: CallSite,
  hasColon: boolean,
  { reopen, markup }: CompletionOptions,
): CompletionItem[] {
  return callee.parameters
    .filter(({ name, rest }) => !rest && !taken.has(name))
    .map((parameter) => ({
      label: `${parameter.name}:`,
      insertText: hasColon ? parameter.name : `${parameter.name}: `,
      kind: Kind.Property,
      documentation: markup(describeParameter(parameter)),
      command: parameter.choices && reopen,
    }));
}

function everything(document: LabDocument, offset: number, markup: Markup): CompletionItem[] {
  const own = visibleAt(document, offset);
  const taken = new Set(own.map(({ name }) => name.text));
  const given: CompletionItem[] = [
    ...Array.from(BUILTINS.values(), (builtin) => ({
      label: builtin.name,
      kind: Kind.Function,
      detail: signature(builtin.name, builtin.parameters),
      documentation: markup(describeBuiltin(builtin)),
    })),
    ...Array.from(CONSTANTS, ([label, { help }]) => ({ label, kind: Kind.Constant, documentation: help() })),
    ...[...KEYWORDS, 'test', 'error', 'of'].map((label) => ({
      label,
      kind: Kind.Keyword,
      documentation: describeKeyword(label),
    })),
  ];
  return [
    ...own.map((definition) => ({
      label: definition.name.text,
      kind: definition.parameters ? Kind.Function : Kind.Variable,
      detail: declarationOf(document, definition),
    })),
    ...given.filter(({ label }) => !taken.has(label)),
  ];
}
