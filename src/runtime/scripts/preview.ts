/** The ways in which a file can be read, each with its first references, for a user to choose from. */
import { hex } from '../../base/format';
import { InputError } from '../../base/input-error';
import type { ReadingChoice } from '../../model/reading-choice';
import { Emulator } from '../targets/emulator';
import { openInput, type InputSource } from './input';
import type { InputOptions } from './options';
import { PageScript } from './page-script';

const PREVIEWED = 12;

/** The reading that `options` give comes first. A lab has none. `source` is read several times. */
export function previewReadings(source: InputSource, options: InputOptions): ReadingChoice[] {
  const open = (more: InputOptions) =>
    openInput(source, { ...options, ...more }, new Emulator(), { warn: () => undefined });
  const input = open({});
  if (input.kind === 'lab') return [];
  const { columns, radix } = input.reading;
  const own = { options: { columns, radix } };
  return [own, ...input.otherReadings].flatMap((reading): ReadingChoice[] => {
    const chosen = reading === own ? input : attempt(() => open(reading.options));
    if (chosen instanceof InputError || chosen.kind === 'lab') return [];
    const { script } = chosen;
    const first = script instanceof PageScript ? attempt(() => firstReferences(script)) : [];
    const outcome = first instanceof InputError ? { first: [], error: first.message } : { first };
    return [{ ...reading, description: chosen.reading.description, ...outcome }];
  });
}

/** A write is marked, as in `13(W)`. */
function firstReferences({ trace }: PageScript): string[] {
  const { pages, writes } = trace.first(PREVIEWED);
  const name = trace.pageName ?? (trace.hexPages ? hex : String);
  return pages.map((page, at) => name(page) + (writes[at] ? '(W)' : ''));
}

function attempt<Result>(action: () => Result): Result | InputError {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
