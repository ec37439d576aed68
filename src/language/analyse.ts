/** From a lab's text to its checked syntax tree. */
import { byteSize } from '../base/format';
import { InputError } from '../base/input-error';
import { LIMITS } from '../base/limits';
import { t } from '../base/messages';
import { check } from './check/check';
import type { Names } from './check/definitions';
import { Diagnostics, type Diagnostic } from './diagnostic';
import { checkDirective, translateC } from './parser/c-habits';
import { layOut } from './parser/layout';
import { LimitPassed } from './parser/limit';
import { parse } from './parser/parse';
import { scan } from './parser/scan';
import type { Token } from './parser/token';
import { callable } from './callable';
import type { Lab } from './syntax';

interface AnalysisOptions {
  /** For a line typed at a prompt: the names that are in scope there. A top-level `let` may then redeclare a name. */
  readonly outer?: readonly string[];
  readonly sourceFunctions?: Lab['sourceFunctions'];
}

export interface Analysis extends Names {
  /** With errors, this is the part that could be parsed: good for the editor, but not for running. */
  readonly lab: Lab;
  /** Syntax errors, then other errors, then warnings; each in the order of the text. */
  readonly diagnostics: readonly Diagnostic[];
  readonly syntaxErrors: readonly Diagnostic[];
  readonly tokens: readonly Token[];
  readonly comments: readonly Token[];
}

const inOrder = (diagnostics: Diagnostic[]) => diagnostics.sort((a, b) => a.span.start - b.span.start);

/** Never throws, whatever the text. */
export function analyse(text: string, options: AnalysisOptions = {}): Analysis {
  try {
    checkSize(text);
    const report = new Diagnostics();
    const scanned = scan(text, report);
    const tokens = layOut(translateC(scanned.tokens, report));
    const parsed = parse(tokens, report);
    const syntaxErrors = [...report.errors];
    const { outer, sourceFunctions } = options;
    const names = check(parsed, tokens, report, outer, callable(text, sourceFunctions));
    for (const comment of scanned.comments) checkDirective(comment, report);
    const { errors, warnings } = report;
    return {
      ...names,
      lab: { text, statements: parsed.statements, sourceFunctions },
      diagnostics: [syntaxErrors, errors.slice(syntaxErrors.length), warnings].flatMap(inOrder),
      syntaxErrors,
      tokens,
      comments: scanned.comments,
    };
  } catch (error) {
    if (!(error instanceof LimitPassed)) throw error;
    const diagnostics = [{ severity: 'error', message: error.message, span: error.span, fixes: [] } as const];
    return {
      lab: { text, statements: [] },
      diagnostics,
      syntaxErrors: diagnostics,
      tokens: [],
      comments: [],
      definitions: [],
      builtinCalls: [],
      deferred: [],
    };
  }
}

function checkSize(text: string): void {
  if (Buffer.byteLength(text) <= LIMITS.labFileBytes) return;
  const start = { line: 1, column: 1, start: 0, end: 0, endLine: 1 };
  throw new LimitPassed(t('this lab is larger than {0}, which is the limit', byteSize(LIMITS.labFileBytes)), start);
}

/** A lab that is ready to run. Throws an InputError for its first error. */
export function checkedLab(text: string, options?: AnalysisOptions): { lab: Lab; warnings: readonly Diagnostic[] } {
  const { lab, diagnostics } = analyse(text, options);
  const [first] = diagnostics;
  if (first?.severity === 'error')
    throw new InputError(first.message, { line: first.span.line, column: first.span.column });
  return { lab, warnings: diagnostics };
}
