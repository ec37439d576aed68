/** A buddy system's tree. Each split stands above the boundary that it made, and each leaf above its block. */
import type { Canvas, Point } from '../canvas/canvas';
import { clamp, type Span } from '../canvas/picture';
import { textWidth } from '../canvas/text';
import type { Row } from './rows';
import { buddyRoots } from './segments';
import type { Subject } from './subject';

interface TreeNode extends Span {
  readonly kind: 'split' | 'block' | 'hole' | 'unlisted' | 'crowd';
  readonly x: number;
  readonly depth: number;
  readonly parent?: TreeNode;
}

const LEVEL = 27;
/** A subtree narrower than this is drawn as a triangle. */
const LEAST_WIDTH = 26;
const PAINTS = { split: 'card', block: 'payload', hole: 'hole', unlisted: 'unlisted', crowd: 'dense' } as const;

export function drawBuddyTree(canvas: Canvas, subject: Subject, row: Row): void {
  const nodes = buddyRoots(subject.index.whole).flatMap((root) => visibleNodes(subject, row, root));
  const top = canvas.y + 14;
  const bottom = top + Math.max(0, ...nodes.map(({ depth }) => depth)) * LEVEL + 20;
  const place = ({ x, depth }: TreeNode): Point => [x, top + depth * LEVEL];
  for (const node of nodes) {
    if (node.parent) canvas.line([place(node.parent), place(node)], 'border');
    if (node.kind !== 'split') canvas.line([place(node), [node.x, bottom]], 'guide');
  }
  for (const node of nodes) {
    const [x, y] = place(node);
    const text = subject.size(node.end - node.start).replace(/ (.)(iB)?/, '$1');
    const width = textWidth(text, 'code') + 10;
    const box = { x: clamp(x - width / 2, 2, canvas.width - width - 2), y: y - 9, width, height: 18 };
    if (node.kind === 'crowd') {
      canvas.path(`M${x.toFixed(1)} ${y - 5}l5 10h-10z`, 'dense');
    } else if (canvas.isFree(box) && (node.kind === 'split' || row.x(node.end) - row.x(node.start) >= width - 4)) {
      canvas.rect(box, PAINTS[node.kind], node.kind === 'split' ? 9 : 2);
      canvas.centred([text], box, { font: 'code' });
      canvas.reserve(box);
    } else {
      canvas.circle([x, y], 3.5, PAINTS[node.kind]);
    }
  }
  canvas.y = bottom;
}

function visibleNodes(subject: Subject, row: Row, { start, end }: Span, parent?: TreeNode): TreeNode[] {
  if (end <= row.start || start >= row.end) return [];
  const [left, right] = [row.x(start), row.x(end)];
  const common = { start, end, parent, depth: parent ? parent.depth + 1 : 0 };
  const segment = subject.index.from(start);
  if (segment.end >= end) {
    const kind = segment.kind === 'block' || segment.kind === 'hole' ? segment.kind : 'unlisted';
    return [{ ...common, kind, x: (left + right) / 2 }];
  }
  if (right - left < LEAST_WIDTH) return [{ ...common, kind: 'crowd', x: (left + right) / 2 }];
  const middle = (start + end) / 2;
  // A split outside the row is skipped, so the tree begins at the first split inside the row.
  const node: TreeNode | undefined =
    middle >= row.start && middle <= row.end ? { ...common, kind: 'split', x: row.x(middle) } : undefined;
  const halves = [
    { start, end: middle },
    { start: middle, end },
  ].flatMap((half) => visibleNodes(subject, row, half, node ?? parent));
  return node ? [node, ...halves] : halves;
}
