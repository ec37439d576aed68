import { codeOnly } from '../../base/c-code';
import { InputError } from '../../base/input-error';
import { readSource } from '../../student-code/c-text';

/** The lines of C files, with their comments blanked. A file that cannot be read has none. */
export class SourceTexts {
  private readonly files = new Map<string, readonly string[]>();

  linesOf(file: string): readonly string[] {
    const lines = this.files.get(file) ?? read(file);
    this.files.set(file, lines);
    return lines;
  }
}

function read(file: string): string[] {
  try {
    return codeOnly(readSource(file)).split('\n');
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}
