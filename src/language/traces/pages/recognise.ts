/** Decides how a page trace is read: by the options that are given, and else by its first lines. */
import { InputError, type Place } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { policyNamed } from '../../policy-names';
import { Cursor } from '../cursor';
import type { TraceShape } from '../kind';
import type { Pieces } from '../pieces';
import type { Line, Word } from '../words';
import { isHeader, type Column } from './columns';
import type { PageFormat, PageHints } from './format';
import { otherReadings, type OtherReading } from './other-readings';
import { looksHexadecimal, mostlyLetters, presetOf, type Preset } from './presets';
import { columnOf, takeSample, type Row, type Sample } from './sample';

const DEFAULT_PAGE_SIZE = 4096;

export interface RecognisedPages {
  readonly format: PageFormat;
  /** Where the references begin. */
  readonly start: Place;
  readonly titles: readonly Line[];
  readonly header: readonly Column[];
  /** What the header gives. */
  readonly frames: Word | undefined;
  readonly policy: Word | undefined;
  readonly others: readonly OtherReading[];
}

export function recognisePages(pieces: Pieces, shape: TraceShape, hints: PageHints): RecognisedPages {
  // `LRU` above the number of frames is part of the header, and not a title.
  const title = shape.titles.at(-1);
  const fromTitle = title && !hints.columns && takeSample(new Cursor(pieces, { line: title.number, column: 1 }));
  const isHeaderLine = fromTitle && headerOf(fromTitle).length > 0;
  const titles = isHeaderLine ? shape.titles.slice(0, -1) : shape.titles;
  const whole = isHeaderLine ? fromTitle : takeSample(new Cursor(pieces, shape.start));

  const header = hints.columns?.filter(isHeader) ?? headerOf(whole);
  const given = whole.rows.flat().slice(0, header.length);
  const missing = header[given.length];
  if (missing) throw new InputError(t('the file ends before its header has given the {0}', missing), shape.start);
  const last = given.at(-1);
  const start = last ? { line: last.line, column: last.column + last.text.length } : shape.start;
  const sample = last ? takeSample(new Cursor(pieces, start)) : whole;

  const preset = chosenPreset(presetOf(sample, hints, shape.extension), hints);
  const rows = preset.columns.length > 1 ? sample.pairedRows : sample.rows;
  const format = formatOf(preset, rows, hints);
  const others = otherReadings({ format, hints, header, rows, lines: sample.lines, complete: sample.complete, titles });
  return {
    format,
    start,
    titles,
    header,
    others,
    frames: given[header.indexOf('frames')],
    policy: given[header.indexOf('policy')],
  };
}

/** A policy's name shows that the number beside it counts the frames. */
function headerOf(sample: Sample): Column[] {
  const rows = sample.rows;
  const [first, second, third] = rows.flat();
  if (!first || !second || !third) return [];
  const isCount = ({ text }: Word): boolean => /^[1-9]\d*$/.test(text);
  const isPacked = /^\d{10,}$/.test(rows.at(-1)?.[0]?.text ?? '') && sample.complete;
  if (isCount(first) && policyNamed(second.text)) return ['frames', 'policy'];
  if (!policyNamed(first.text)) return [];
  // If the pages are in a column, the first page must not be read as part of the header.
  const standsApart =
    third.line > second.line && (first.line === second.line || isPacked || (rows[2]?.length ?? 0) > 2);
  return isCount(second) && standsApart ? ['policy', 'frames'] : [];
}

function chosenPreset(preset: Preset, hints: PageHints): Preset {
  const columns = hints.columns?.filter((column) => !isHeader(column));
  if (!columns) return preset;
  const needed = (all: readonly Column[]) => all.join().replace(/(,skip)+$/, '');
  return needed(columns) === needed(preset.columns) ? { ...preset, columns } : { form: 'columns', columns };
}

function formatOf({ form, columns, hex }: Preset, rows: readonly Row[], hints: PageHints): PageFormat {
  const targets = columnOf(rows, columns);
  const hasAddresses = columns.includes('address');
  const pages = columns.includes('digits') ? Array.from(targets.join('')) : targets;
  const letters = !hasAddresses && hints.radix === undefined && mostlyLetters(pages);
  const accesses = columns.includes('access') ? rows.map((row) => row[columns.indexOf('access')]?.text ?? '') : [];
  return Object.freeze({
    form,
    columns,
    radix: hints.radix ?? (hex || (!letters && looksHexadecimal(pages)) ? 16 : 10),
    pageSize: hasAddresses ? (hints.pageSize ?? DEFAULT_PAGE_SIZE) : undefined,
    letters,
    accessDigits: /^\d$/.test(accesses[0] ?? ''),
  });
}
