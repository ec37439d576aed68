/** Reports as text, JSON and JUnit. */
import { basename, isAbsolute, relative } from 'node:path';
import { t } from '../../base/messages';
import { formatTable } from '../../base/table';
import type { Finding, KernelReport, SourcePlace } from '../../model/kernel-report';
import { isSourceFile } from '../../model/source-files';
import { printError } from '../support/errors';
import type { JunitSuite } from '../support/junit';
import { printJson, stdout } from '../support/output';

const PARTITIONS = ['dPartition', 'eFPartition'];

/** With `quietly`, only its error, which goes to standard error. */
export function printReport(report: KernelReport, quietly: boolean): void {
  const { kernel, error, checked, findings, advice, notes, callCount } = report;
  const compileErrors = report.problems?.filter(({ severity }) => severity === 'error') ?? [];
  for (const { file, line, column, message } of compileErrors)
    printError({ file: printable(nearby(file)), line, column, message: printable(message) });
  if (error !== undefined && compileErrors.length === 0) printError({ message: printable(error) });
  if (quietly || (checked.length === 0 && findings.length === 0)) return;

  const where = ({ file, line }: SourcePlace) =>
    printable(file === undefined ? kernel : `${nearby(file)}:${line ?? 1}`);
  for (const finding of findings) {
    const heading = finding.fromCourse
      ? stdout.paint('yellow', `warning ${finding.kind}`)
      : stdout.paint('red', `error ${finding.kind}`);
    stdout.line(`${where(finding)}: ${heading}: ${printable(details(finding))}\n`);
  }
  for (const tip of advice)
    stdout.line(`${where(tip)}: ${stdout.paint('yellow', `advice ${tip.kind}`)}: ${tip.message}`);
  for (const note of notes) stdout.line(`${printable(kernel)}: ${stdout.paint('cyan', 'note')}: ${printable(note)}`);
  const verdicts = checked.map((allocator) => `${allocator}: ${verdict(report, allocator)}`).join(', ');
  const line = printable(t('{0}: {1} ({2} {2|call|calls})', kernel, verdicts, callCount));
  stdout.line(stdout.paint(report.ok ? 'green' : 'bold', line));
}

export function printSummary(reports: readonly KernelReport[], labsAreSaved: boolean): void {
  const faulty = reports.filter(({ findings }) => findings.some(isOwn)).length;
  if (reports.length > 1) {
    const columns = columnsOf(reports);
    const areSources = reports.every(({ kernel }) => isSourceFile(kernel));
    const rows = reports.map((report) => [
      printable(report.kernel),
      ...columns.map((allocator) => verdict(report, allocator)),
      report.advice.length,
    ]);
    const correct = reports.filter(({ ok }) => ok).length;
    stdout.line();
    for (const line of formatTable(
      [[areSources ? t('file') : t('kernel'), ...columns, t('advice')], ...rows],
      columns.length + 1,
    ))
      stdout.line(line);
    const counts = [reports.length, correct, faulty, reports.length - correct - faulty];
    stdout.line(
      areSources
        ? t('{0} {0|file|files}: {1} passed, {2} with bugs, {3} could not be checked', ...counts)
        : t('{0} {0|kernel|kernels}: {1} passed, {2} with bugs, {3} could not be checked', ...counts),
    );
  }
  if (faulty > 0 && !labsAreSaved) stdout.line(t('Add -o FOLDER to save each bug as a lab that reproduces it.'));
}

/** What was checked in any of them. The two partitions go together, and come first. */
function columnsOf(reports: readonly KernelReport[]): string[] {
  const parts = reports.flatMap(({ checked, findings }) => [...checked, ...findings.map(({ allocator }) => allocator)]);
  const hasPartitions = parts.length === 0 || parts.some((part) => PARTITIONS.includes(part));
  return [...new Set([...(hasPartitions ? PARTITIONS : []), ...parts])];
}

function isOwn({ fromCourse }: Finding): boolean {
  return !fromCourse;
}

export function printJsonReport(reports: readonly KernelReport[], seed: number): void {
  const errors = reports.flatMap(({ error }) => error ?? []);
  printJson({
    ok: reports.every(({ ok }) => ok),
    error: errors.length > 0 ? { message: errors.join('\n') } : undefined,
    seed,
    findings: reports.flatMap(({ kernel, findings }) => findings.map((finding) => ({ kernel, ...finding }))),
    advice: reports.flatMap(({ kernel, advice }) => advice.map((tip) => ({ kernel, ...tip }))),
    kernels: reports,
  });
}

export function junitSuite({ kernel, error, checked, findings, advice }: KernelReport): JunitSuite {
  const cases = checked.map((name) => ({
    name,
    failures: findings
      .filter((finding) => finding.allocator === name && isOwn(finding))
      .map((finding) => ({ kind: finding.kind, message: details(finding) })),
    output: [...findings.filter((finding) => !isOwn(finding)), ...advice]
      .flatMap(({ allocator, message }) => (allocator === name ? [message] : []))
      .join('\n'),
  }));
  return { name: kernel, cases: error === undefined ? cases : [...cases, { name: 'kernel', failures: [], error }] };
}

function details({ message, calls, results, alsoSeenAs, suspects = [], lab }: Finding): string {
  const rows = calls.map((call, index) => [call, results[index] ? `// ${results[index]}` : '']);
  const others = alsoSeenAs
    .map(({ kind, exact, file, line }) => (exact && file ? `${kind} (${basename(file)}:${line ?? 1})` : kind))
    .join(', ');
  return [
    message,
    ...formatTable(rows, 2).map((line) => `    ${line}`),
    ...suspects.map(({ file, line, why }) => `  ${nearby(file)}:${line}: ${why}`),
    ...(others
      ? [`  ${t('Other calls fail too, perhaps for the same reason: {0}. Check again after the fix.', others)}`]
      : []),
    ...(lab === undefined ? [] : [`  ${t('Lab: {0}', lab)}`]),
  ].join('\n');
}

function verdict({ kernel, error, problems, checked, findings }: KernelReport, allocator: string): string {
  const found = findings.filter((finding) => finding.allocator === allocator);
  const kinds = found.filter(isOwn).map(({ kind }) => kind);
  if (kinds.length > 0) return kinds.join(' + ');
  if (found.length > 0) return t("only bugs from the SYSU course's code");
  if (checked.includes(allocator)) return t('no bug found');
  if (problems) return t('does not compile');
  // A C file usually holds only one allocator.
  return isSourceFile(kernel) && error === undefined ? '-' : t('not checked');
}

function nearby(path: string): string {
  const fromHere = relative('', path);
  return isAbsolute(path) && !fromHere.startsWith('..') ? fromHere : path;
}

/** Names come from a file that someone else made, so control characters must not reach the terminal. */
function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, '\ufffd');
}
