/** What a report says, and in which order. */
import { percent } from '../../base/format';
import { t } from '../../base/messages';
import type { Comparison, FrameTable } from '../../model/comparison';
import type { Snapshot } from '../../model/snapshot';
import type { Picture } from '../../picture/canvas/picture';
import { drawComparison } from '../../picture/charts/comparison';
import { drawFrameTable } from '../../picture/charts/frame-table';
import { drawTimelines } from '../../picture/charts/timeline';
import { nameOf } from '../../picture/map/subject';
import { mapFigures } from '../../picture/memory-map';
import { sceneOf } from '../../picture/scene';
import { formatProblem } from '../../runtime/interpreter/listener';
import type { Part } from './document';
import { REPORT_WIDTH, type Recording, type Step, type TestRun } from './recording';

export interface ReportedRun {
  readonly name: string;
  readonly ok: boolean;
  readonly recording: Recording;
  readonly final: Snapshot;
  /** A lab's text. */
  readonly source?: string;
  readonly tables: readonly FrameTable[];
  readonly comparison?: Comparison;
}

const MOST_FIGURES = 12;
const MOST_SOURCE_LINES = 500;
const LINE_LENGTH = 400;

export function reportTitle(name: string): string {
  return t('Memory Lab report: {0}', name);
}

export function composeReport(run: ReportedRun): Part[] {
  const { name, recording, comparison } = run;
  const source = run.source?.trimEnd().split(/\r\n?|\n/) ?? [];
  const timelines = drawTimelines(recording, REPORT_WIDTH).slice(0, MOST_FIGURES);
  return [
    { kind: 'heading', level: 1, text: reportTitle(name) },
    ...overview(run),
    ...section(t('Problems'), problemParts(run)),
    ...section(t('Frame by frame'), pictures(run.tables.map((table) => drawFrameTable(table, REPORT_WIDTH)))),
    ...section(t('The lab'), listing(source)),
    ...section(
      t('Steps'),
      recording.entries.flatMap((entry) => (entry.kind === 'step' ? stepParts(entry, source) : testParts(entry))),
    ),
    ...section(t('Final state'), finalParts(run.final)),
    ...section(t('Timeline'), pictures(timelines)),
    ...section(t('Comparison'), comparison ? pictures(drawComparison(comparison, REPORT_WIDTH)) : []),
    ...section(t('Output'), code(recording.lines.items(omittedLines))),
  ];
}

function overview({ ok, recording: { calls, detailed, counts } }: ReportedRun): Part[] {
  const verdict = ok
    ? t('No expectation failed and no memory error happened.')
    : t('The run has errors: see Problems.');
  const parts: Part[] = [{ kind: ok ? 'text' : 'error', text: `${t('Kernel calls: {0}.', calls)} ${verdict}` }];
  if (detailed < calls) {
    const text = t(
      'This long run is summarised. The first {0} of its {1} {1|call|calls} {0|is|are} shown in full (--steps changes that number). After them, only the first memory errors are shown. The table, the timeline and the final state cover the whole run.',
      detailed,
      calls,
    );
    parts.push({ kind: 'note', text });
  }
  const rows = [...counts].map(([builtin, count]) => [builtin, count.calls, count.failed]);
  return calls === 0 ? parts : [...parts, { kind: 'table', rows: [[t('Call'), t('Times'), t('Failed')], ...rows] }];
}

function problemParts({ name, recording: { problems } }: ReportedRun): Part[] {
  const parts = problems.map((problem): Part => ({ kind: problem.severity, text: formatProblem(name, problem) }));
  return parts.items((omitted) => ({ kind: 'text', text: t('and {0} more', omitted) }));
}

function listing(source: readonly string[]): Part[] {
  const digits = String(source.length).length;
  const numbered = (line: string, at: number) => `${String(at + 1).padStart(digits)}  ${line.slice(0, LINE_LENGTH)}`;
  const rest = source.length - MOST_SOURCE_LINES;
  return code([...source.slice(0, MOST_SOURCE_LINES).map(numbered), ...(rest > 0 ? [omittedLines(rest)] : [])]);
}

function testParts({ name, ok }: TestRun): Part[] {
  const text = ok ? t('Test "{0}": passed', name) : t('Test "{0}": failed', name);
  return [{ kind: 'heading', level: 2, text }];
}

function stepParts({ number, label, line, story, output, problems, pictures: drawn }: Step, source: string[]): Part[] {
  const text = line === undefined ? undefined : source[line - 1]?.trim().slice(0, LINE_LENGTH);
  const lines = story.items((omitted) => t('… {0} more {0|decision|decisions} …', omitted));
  const parts: (Part | false)[] = [
    { kind: 'heading', level: 3, text: t('Step {0}', number), code: label },
    line !== undefined && { kind: 'text', text: text ? t('Line {0}:', line) : t('Line {0}', line), code: text },
    lines.length > 0 && { kind: 'list', lines },
    ...problems.map(({ severity, kind, message }) => ({ kind: severity, text: `${kind}: ${message}` })),
  ];
  return [...parts.filter((part) => part !== false), ...code(output.items(omittedLines)), ...pictures(drawn)];
}

function finalParts(final: Snapshot): Part[] {
  const figures = mapFigures(sceneOf(final)).filter(({ used }) => used);
  const drawn = figures.slice(0, MOST_FIGURES);
  const parts = pictures(drawn.map((figure) => figure.draw(REPORT_WIDTH)));
  if (figures.length > drawn.length)
    parts.push({ kind: 'text', text: t('and {0} more', figures.length - drawn.length) });
  const allocators = final.allocators.filter(({ id }) => drawn.some((figure) => figure.id === id));
  const rows = allocators.map((allocator) => {
    const { used, internal, overhead, free, external, visited } = allocator.statistics;
    if (allocator.areHolesUnknown) return [nameOf(allocator), used, '?', '?', '?', '?', '?'];
    return [nameOf(allocator), used, internal, overhead, free, percent(free > 0 ? external / free : 0), visited ?? '?'];
  });
  const heads = [
    t('Allocator'),
    t('Bytes asked for'),
    t('Padding'),
    t('Overhead'),
    t('Bytes free'),
    t('Fragmentation'),
    t('Nodes visited'),
  ];
  return rows.length > 0 ? [...parts, { kind: 'table', rows: [heads, ...rows] }] : parts;
}

function section(text: string, parts: readonly Part[]): Part[] {
  if (parts.length === 0) return [];
  const [first] = parts;
  return first?.kind === 'heading' && first.level === 2 ? [...parts] : [{ kind: 'heading', level: 2, text }, ...parts];
}

function pictures(drawn: readonly Picture[]): Part[] {
  return drawn.map((picture) => ({ kind: 'picture', picture }));
}

function code(lines: readonly string[]): Part[] {
  return lines.length > 0 ? [{ kind: 'code', lines }] : [];
}

function omittedLines(count: number): string {
  return t('… {0} more {0|line|lines} …', count);
}
