/** Where a report's files go. */
import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { fileTrouble, writeWholeFile } from '../../base/whole-file';
import type { Part } from './document';
import { htmlReport } from './html';
import { markdownReport, PICTURE_NAME } from './markdown';

const HTML = /\.html?$/i;
const MARKDOWN = /\.(md|markdown)$/i;

/** Finds problems with the destination before the run, which may be long. */
export function checkDestination(output: string, input: string): void {
  if (!HTML.test(output) && !MARKDOWN.test(output)) {
    throw new InputError(t("the report's name must end in .html or .md, not {0}", output));
  }
  const existing = writing(output, () => {
    statSync(join(dirname(output), '.'));
    return statSync(output, { throwIfNoEntry: false, bigint: true });
  });
  if (existing?.isDirectory()) throw new InputError(t('cannot write {0}: {1}', output, t('it is a folder')));
  const source = existing && statSync(input, { throwIfNoEntry: false, bigint: true });
  if (source && source.ino === existing.ino && source.dev === existing.dev) {
    throw new InputError(t('the report would replace its own input, {0}', input));
  }
}

/** Markdown's pictures go into the folder `NAME-pictures` beside it. */
export function writeReport(output: string, title: string, parts: readonly Part[]): void {
  if (HTML.test(output)) return writeWholeFile(output, htmlReport(title, parts));
  const name = `${basename(output, extname(output))}-pictures`;
  const folder = join(dirname(output), name);
  const { text, files } = markdownReport(parts, name);
  if (files.size > 0) writing(folder, () => mkdirSync(folder, { recursive: true }));
  for (const [file, svg] of files) writeWholeFile(join(folder, file), svg);
  writeWholeFile(output, text);
  if (files.size > 0) writing(folder, () => removeLeftovers(folder, files));
}

/** Removes the pictures of an earlier, longer report. The user's other files there stay. */
function removeLeftovers(folder: string, files: ReadonlyMap<string, string>): void {
  for (const file of readdirSync(folder)) if (PICTURE_NAME.test(file) && !files.has(file)) rmSync(join(folder, file));
}

function writing<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw new InputError(t('cannot write {0}: {1}', path, fileTrouble(error)));
  }
}
