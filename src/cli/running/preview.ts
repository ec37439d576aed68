/** `memory-lab run --preview` */
import { t } from '../../base/messages';
import { pathSource } from '../../language/traces/byte-source';
import type { InputSource } from '../../runtime/scripts/input';
import { checkedSettings } from '../../runtime/scripts/options';
import { previewReadings } from '../../runtime/scripts/preview';
import { inFile } from '../support/errors';
import type { InputFlags } from '../support/options';
import { printJson, stdout } from '../support/output';
import { nameOf } from '../support/remarks';

/** The most that is read from a pipe. A lab of the largest size fits, in any encoding. */
const MOST_BYTES = 16 * 1024 * 1024;

export async function previewInput(path: string, flags: InputFlags & { readonly json?: true }): Promise<void> {
  const name = nameOf(path);
  const settings = checkedSettings(flags);
  const source: InputSource =
    path === '-' ? { name, bytes: pathSource(path).read(0, MOST_BYTES, MOST_BYTES) } : { path };
  const readings = await inFile(name, () => previewReadings(source, settings));
  if (flags.json) return printJson({ ok: true, readings });
  if (readings.length === 0) stdout.line(t('read as: {0}', t('a lab')));
  for (const { description, message, first, error } of readings) {
    stdout.line(message === undefined ? t('read as: {0}', description) : t('or as: {0}', description));
    if (message) stdout.line(`  ${message}`);
    if (error ?? first.length > 0) stdout.line(`  ${error ?? t('first pages: {0}', first.join(' '))}`);
  }
}
