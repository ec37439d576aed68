/** Writes Markdown from a syntax tree, so that users' text is never read as markup. */
import type { Nodes, Text } from 'mdast';
import { gfmTableToMarkdown } from 'mdast-util-gfm-table';
import { toMarkdown, type Unsafe } from 'mdast-util-to-markdown';

/** What GitHub and VS Code add to CommonMark: `~~struck~~`, `$formula$`, and addresses that become links. */
const EXTRA_MARKUP: Unsafe[] = [
  { character: '~', inConstruct: 'phrasing' },
  { character: '$', inConstruct: 'phrasing' },
  { character: '@', inConstruct: 'phrasing' },
  { character: ':', after: '\\/', inConstruct: 'phrasing' },
  { character: '.', before: '[Ww]{3}', inConstruct: 'phrasing' },
];

export function markdownOf(tree: Nodes): string {
  return toMarkdown(tree, {
    bullet: '-',
    unsafe: EXTRA_MARKUP,
    extensions: [gfmTableToMarkdown({ tablePipeAlign: false })],
  });
}

/** Plain text on one line. */
export function textNode(text: string): Text {
  return { type: 'text', value: oneLine(text) };
}

export function oneLine(text: string): string {
  return text.replace(/[\r\n]+/g, ' ');
}

/** For text that goes into a line of Markdown. */
export function escapeMarkdown(text: string): string {
  return markdownOf({ type: 'paragraph', children: [textNode(text.trim())] }).trimEnd();
}
