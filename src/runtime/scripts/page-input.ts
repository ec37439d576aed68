/** Opens a page trace, and says how it is read. */
import { InputError } from '../../base/input-error';
import { Cursor } from '../../language/traces/cursor';
import type { TraceShape } from '../../language/traces/kind';
import { describeFormat } from '../../language/traces/pages/format';
import { recognisePages } from '../../language/traces/pages/recognise';
import type { Pieces } from '../../language/traces/pieces';
import type { Word } from '../../language/traces/words';
import { framesOption, policyOption, type Settings } from './options';
import { PageTrace } from './page-trace';
import type { Reading } from './trace-script';

/** Some courses name the policy by its first letter. */
const POLICY_LETTERS: Readonly<Record<string, string>> = { f: 'fifo', l: 'lru', o: 'opt' };

export function openPages(pieces: Pieces, shape: TraceShape, settings: Settings) {
  const { format, start, titles, header, frames, policy, others } = recognisePages(pieces, shape, settings);
  const { form, columns, radix, pageSize } = format;
  const reading: Reading = {
    form,
    description: describeFormat(format, header),
    columns: [...header, ...columns],
    radix,
    pageSize,
  };
  // An option wins over the file's header.
  const stated: Settings = {
    frames: settings.frames ?? fromHeader(frames, framesOption),
    policy: settings.policy ?? fromHeader(policy, (text) => policyOption(POLICY_LETTERS[text.toLowerCase()] ?? text)),
  };
  return {
    trace: new PageTrace(() => new Cursor(pieces, start), format),
    reading,
    stated,
    titles,
    otherReadings: others,
  };
}

function fromHeader<Checked>(word: Word | undefined, check: (text: string) => Checked): Checked | undefined {
  try {
    return word && check(word.text);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, word) : error;
  }
}
