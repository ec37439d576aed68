import { escapeMarkdown } from '../../base/markup';
import { svgFile } from '../../picture/canvas/svg';
import type { Part } from './document';

export const PICTURE_NAME = /^picture-\d{3,}\.svg$/;

/** The text, and the SVG files that it links to in `folder`, by name. */
export function markdownReport(parts: readonly Part[], folder: string): { text: string; files: Map<string, string> } {
  const files = new Map<string, string>();
  const blocks = parts.map((part) => {
    if (part.kind !== 'picture') return partMarkdown(part);
    const name = `picture-${String(files.size + 1).padStart(3, '0')}.svg`;
    files.set(name, svgFile([part.picture]));
    return `![${prose(part.picture.title)}](${linkText(folder)}/${name})`;
  });
  return { text: `${blocks.join('\n\n')}\n`, files };
}

function partMarkdown(part: Exclude<Part, { kind: 'picture' }>): string {
  switch (part.kind) {
    case 'heading':
      return `${'#'.repeat(part.level)} ${withCode(part)}`;
    case 'text':
      return withCode(part);
    case 'note':
    case 'error':
      return `> ${prose(part.text)}`;
    case 'list':
      return part.lines.map((line) => `- ${prose(line)}`).join('\n');
    case 'code': {
      const text = part.lines.join('\n');
      const fence = backticks(text, 3);
      return `${fence}text\n${text}\n${fence}`;
    }
    case 'table': {
      const rows = part.rows.map((row) => row.map((cell) => prose(String(cell))));
      rows.splice(1, 0, rows[0]?.map((_, column) => (column === 0 ? '---' : '---:')) ?? []);
      return rows.map((row) => `| ${row.join(' | ')} |`).join('\n');
    }
  }
}

/** Students edit this file, so punctuation that cannot be markup where it stands loses its backslash again. */
function prose(text: string): string {
  return escapeMarkdown(text).replace(/\\(.)(?=(.?))/g, (escaped, mark: string, next: string, at: number) => {
    const endsWord = next === '' || next === ' ';
    // At the start of a line, `-` and `1.` begin lists.
    const placed = at > 0 && (/[-=]/.test(mark) || (endsWord && (mark === ':' || (/[.)]/.test(mark) && at > 9))));
    const harmless = placed || /[,;'"%?(]/.test(mark);
    return harmless ? mark : escaped;
  });
}

function withCode({ text, code }: { text: string; code?: string }): string {
  return code ? `${prose(text)} ${inlineCode(code)}` : prose(text);
}

function inlineCode(text: string): string {
  const fence = backticks(text, 1);
  const line = text.replace(/[\r\n]+/g, ' ');
  return fence.length > 1 ? `${fence} ${line} ${fence}` : `${fence}${line}${fence}`;
}

/** A run of backticks that is longer than any in `text`. */
function backticks(text: string, least: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}

function linkText(name: string): string {
  return name.replace(/[^\w.\-\u00a1-\uffff]/g, (mark) => `%${mark.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
