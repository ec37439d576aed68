/** What surrounds the cursor. It is read from the tokens, because a half-typed line has no tree. */
import { BUILTINS } from '../language/catalogue';
import type { Builtin, Parameter } from '../language/catalogue/declaration';
import type { Definition } from '../language/check/definitions';
import { indexBefore, type Token } from '../language/parser/token';
import type { Span } from '../language/syntax';
import type { LabDocument } from './lab-document';

/** A built-in, or one of the lab's functions in the same form. */
interface Callee {
  readonly name: string;
  readonly parameters: readonly (Pick<Parameter, 'name'> & Partial<Parameter>)[];
  readonly help?: () => string;
}

export interface CallSite {
  readonly callee: Callee;
  /** The index of the parameter that the cursor's argument is for; -1 if there is none. */
  readonly active: number;
  /** The parameters that other arguments have taken. */
  readonly taken: ReadonlySet<string>;
  /** False inside a list or parentheses within the argument. */
  readonly direct: boolean;
}

const ENDS_THE_SEARCH = new Set([';', '{', 'let', 'if', 'while', 'for', 'return', 'expect', 'function']);

function pastPartner(tokens: readonly Token[], index: number): number {
  const partner = tokens[index]?.partner;
  return partner ? indexBefore(tokens, partner.span.start + 1) : index;
}

/** The innermost call whose parentheses hold `offset`. */
export function callAround(document: LabDocument, offset: number): CallSite | undefined {
  const { tokens } = document.analysis;
  let direct = true;
  for (let index = indexBefore(tokens, offset); index >= 0; index--) {
    const kind = tokens[index]?.kind ?? '';
    const goesOn = tokens[index - 1]?.kind === ',' || tokens[index - 1]?.kind === '(';
    const lineEnded = () => document.breaksLine(tokens[index]?.span.end ?? 0, offset);
    if (ENDS_THE_SEARCH.has(kind) || (kind === 'line-end' && !goesOn && lineEnded())) return undefined;
    if (kind === ')' || kind === ']' || kind === '}') index = pastPartner(tokens, index);
    else if (kind === '(' && tokens[index - 1]?.kind === 'name') {
      const callee = tokens[index - 2]?.kind === 'function' ? undefined : calleeAt(document, index - 1);
      return callee && { callee, direct, ...readArguments(tokens, index, offset, callee) };
    } else if (kind === '(' || kind === '[') direct = false;
  }
  return undefined;
}

function readArguments(tokens: readonly Token[], open: number, offset: number, { parameters }: Callee) {
  const labels: (string | undefined)[] = [undefined];
  let current = 0;
  for (let index = open + 1; index < tokens.length; index++) {
    const { kind, image, span } = tokens[index] ?? {};
    if (!kind || !span || kind === ')' || ENDS_THE_SEARCH.has(kind) || (kind === 'line-end' && span.start >= offset))
      break;
    if (kind === 'label') labels[labels.length - 1] = image;
    else if (kind === '(' || kind === '[') index = pastPartner(tokens, index);
    else if (kind === ',') {
      labels.push(undefined);
      if (span.start < offset) current++;
    }
  }
  const parameterOf = (argument: number) => {
    const label = labels[argument];
    if (label !== undefined) return parameters.findIndex(({ name }) => name === label);
    if (argument > firstLabel && firstLabel >= 0) return -1;
    return argument < parameters.length ? argument : parameters.findIndex(({ rest }) => rest);
  };
  const firstLabel = labels.findIndex((label) => label !== undefined);
  const others = labels.flatMap((_, argument) =>
    argument === current ? [] : (parameters[parameterOf(argument)]?.name ?? []),
  );
  return { active: parameterOf(current), taken: new Set(others) };
}

/** The built-in that the name at `index` means, unless the lab defines that name itself. */
export function builtinAt(document: LabDocument, index: number): Builtin | undefined {
  const { tokens } = document.analysis;
  const token = tokens[index];
  const free = token?.kind === 'name' && tokens[index - 1]?.kind !== '.' && !document.definitionOf(token);
  return free ? BUILTINS.get(token.image) : undefined;
}

function calleeAt(document: LabDocument, index: number): Callee | undefined {
  const definition = document.definitionOf(document.analysis.tokens[index]);
  if (!definition?.parameters) return builtinAt(document, index);
  return { name: definition.name.text, parameters: definition.parameters.map(({ text }) => ({ name: text })) };
}

/** The built-in whose result stands before the `.` at `dot`: called right there, or kept in a variable. */
export function recordBefore(document: LabDocument, dot: number): Builtin | undefined {
  const { tokens } = document.analysis;
  if (tokens[dot - 1]?.kind === ')') return builtinAt(document, pastPartner(tokens, dot - 1) - 1);
  const { value, reassigned } = document.definitionOf(tokens[dot - 1]) ?? {};
  if (value?.kind !== 'call' || value.callee.kind !== 'name' || reassigned) return undefined;
  return builtinAt(document, indexBefore(tokens, value.callee.span.start + 1));
}

/** The lab's names that can be used at `offset`. */
export function visibleAt(document: LabDocument, offset: number): Definition[] {
  const { analysis } = document;
  const last = analysis.tokens[document.lastBefore(offset)];
  // A half-typed statement ends with its last token, but the cursor is still in it.
  const unfinished = last && last.kind !== '}' && last.kind !== ';' && last.kind !== 'line-end';
  const holds = ({ start, end }: Span) => start <= offset && (offset <= end || (unfinished && end === last.span.end));
  const deferred = analysis.deferred.findLast(holds);
  const surroundsDeferred = (scope: Span) => deferred && scope !== deferred && scope.start <= deferred.start;
  const visible = analysis.definitions.filter(
    ({ scope, from }) => holds(scope) && (from < offset || from === 0 || surroundsDeferred(scope)),
  );
  return [...new Map(visible.map((definition) => [definition.name.text, definition])).values()];
}
