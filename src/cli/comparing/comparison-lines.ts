/** A comparison as text. */
import { percent } from '../../base/format';
import { t } from '../../base/messages';
import type { Comparison, FitResult, PolicyResult } from '../../model/comparison';
import { stdout } from '../support/output';
import { formatTable } from '../../base/table';
import { frameTableLines } from './frame-table-lines';

const FIT_FIELDS = ['fit', 'failed', 'peakLive', 'highWater', 'utilisation', 'fragmentation', 'visited'] as const;
const POLICY_FIELDS = ['policy', 'frames', 'faults', 'writes'] as const;

/** The columns are named as in the JSON. No cell has users' text, so none needs quoting. */
export function csvLines(comparison: Comparison): string[] {
  const rows =
    comparison.kind === 'fits'
      ? [FIT_FIELDS, ...comparison.results.map((result) => FIT_FIELDS.map((field) => result[field]))]
      : [POLICY_FIELDS, ...comparison.results.map((result) => POLICY_FIELDS.map((field) => result[field]))];
  return rows.map((row) => row.map((cell) => (typeof cell === 'number' ? Number(cell.toFixed(6)) : cell)).join(','));
}

/** The summary comes last, so that it stays visible in a terminal. */
export function comparisonLines(comparison: Comparison): string[] {
  if (comparison.kind === 'fits') return fitLines(comparison.results);
  const { references, results, anomalies, tables } = comparison;
  const lines = tables.flatMap((table) => {
    const faults = table.columns.filter(({ fault }) => fault).length;
    const title = t('{0}, frames: {1}, faults: {2}', table.policy, table.frames, faults);
    return [stdout.paint('bold', title), ...frameTableLines(table), ''];
  });
  lines.push(
    stdout.paint('bold', t('Page faults in {0} {0|reference|references}', references)),
    ...grid(results, 'faults'),
  );
  if (results.some(({ writes }) => writes > 0))
    lines.push('', stdout.paint('bold', t('Write-backs')), ...grid(results, 'writes'));
  if (anomalies.length > 0) lines.push('');
  for (const { fewer, more } of anomalies) {
    const sentence = t(
      "Belady's anomaly: {0} has {1} {1|fault|faults} with {2} {2|frame|frames}, but {3} with {4}",
      more.policy,
      fewer.faults,
      fewer.frames,
      more.faults,
      more.frames,
    );
    lines.push(stdout.paint('yellow', sentence));
  }
  return lines;
}

function fitLines(results: readonly FitResult[]): string[] {
  return formatTable([
    [t('fit'), t('failed'), t('peak live'), t('high water'), t('utilisation'), t('fragmentation'), t('nodes visited')],
    ...results.map(({ fit, source, failed, peakLive, highWater, utilisation, fragmentation, visited }) => [
      source ?? fit,
      failed,
      peakLive,
      highWater,
      percent(utilisation),
      fragmentation === undefined ? '?' : percent(fragmentation),
      visited ?? '?',
    ]),
  ]);
}

/** A row for each frame count, since there may be many more of those than of policies. */
function grid(results: readonly PolicyResult[], figure: 'faults' | 'writes'): string[] {
  const policies = [...new Set(results.map(({ policy }) => policy))];
  const counts = [...new Set(results.map(({ frames }) => frames))];
  const cell = (policy: string, frames: number): number | string =>
    results.find((result) => result.policy === policy && result.frames === frames)?.[figure] ?? '-';
  return formatTable(
    [
      [t('frames'), ...policies],
      ...counts.map((frames) => [frames, ...policies.map((policy) => cell(policy, frames))]),
    ],
    0,
  );
}
