import { t } from '../../base/messages';
import type { Advice } from '../../model/kernel-report';
import type { CodeSymbol } from '../../student-code/code-file';
import type { CheckedCode } from './lab-check';

/** Advice on those of `functions` that can end without a `return`. Where that loses a result, it is a finding too. */
export function luckyReturns(
  { file: code, warnings = [] }: CheckedCode,
  functions: readonly CodeSymbol[],
): Omit<Advice, 'allocator'>[] {
  if (warnings.length === 0) return [];
  return functions.flatMap(({ name, address, size }) => {
    const { file, line: first = 0 } = code.siteOf(address);
    const last = Math.max(...code.lines.within({ start: address, end: address + size }).map(({ line }) => line));
    const warning = warnings.find(
      (each) => each.code === 'return-type' && each.file === file && each.line >= first && each.line <= last,
    );
    if (!warning) return [];
    const message = t(
      '{0} can end without a return statement. If it gives the right result then, that is only by luck.',
      name,
    );
    return [{ kind: 'missing-return', message, function: name, file, line: warning.line, exact: true }];
  });
}
