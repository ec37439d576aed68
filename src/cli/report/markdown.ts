import type { BlockContent, Paragraph, PhrasingContent, TableRow } from 'mdast';
import { markdownOf, oneLine, textNode } from '../../base/markdown';
import { svgFile } from '../../picture/canvas/svg';
import type { Part } from './document';

export const PICTURE_NAME = /^picture-\d{3,}\.svg$/;

/** The text, and the SVG files that it links to in `folder`, by name. */
export function markdownReport(parts: readonly Part[], folder: string): { text: string; files: Map<string, string> } {
  const files = new Map<string, string>();
  const children = parts.map((part) => {
    if (part.kind !== 'picture') return blockOf(part);
    const name = `picture-${String(files.size + 1).padStart(3, '0')}.svg`;
    files.set(name, svgFile([part.picture]));
    return paragraph({ type: 'image', alt: oneLine(part.picture.title), url: `${urlOf(folder)}/${name}` });
  });
  return { text: markdownOf({ type: 'root', children }), files };
}

function blockOf(part: Exclude<Part, { kind: 'picture' }>): BlockContent {
  switch (part.kind) {
    case 'heading':
      return { type: 'heading', depth: part.level, children: withCode(part) };
    case 'text':
      return paragraph(...withCode(part));
    case 'note':
    case 'error':
      return { type: 'blockquote', children: [paragraph(textNode(part.text))] };
    case 'list':
      return {
        type: 'list',
        spread: false,
        children: part.lines.map((line) => ({ type: 'listItem', children: [paragraph(textNode(line))] })),
      };
    case 'code':
      return { type: 'code', lang: 'text', value: part.lines.join('\n') };
    case 'table':
      return {
        type: 'table',
        align: part.rows[0]?.map((_, column) => (column === 0 ? null : 'right')),
        children: part.rows.map(tableRow),
      };
  }
}

function paragraph(...children: PhrasingContent[]): Paragraph {
  return { type: 'paragraph', children };
}

function withCode({ text, code }: { text: string; code?: string }): PhrasingContent[] {
  return code ? [textNode(`${text} `), { type: 'inlineCode', value: oneLine(code) }] : [textNode(text)];
}

function tableRow(cells: readonly (string | number)[]): TableRow {
  return {
    type: 'tableRow',
    children: cells.map((cell) => ({ type: 'tableCell', children: [textNode(String(cell))] })),
  };
}

/** Unlike `encodeURIComponent`, it leaves a Chinese name readable. */
function urlOf(name: string): string {
  return name.replace(/[^\w.\-\u00a1-\uffff]/g, (mark) => `%${mark.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
