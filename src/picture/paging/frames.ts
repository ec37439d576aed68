/** Demand paging: the frames, the policy's queue or clock hand, the TLB and swap. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { decodeEntry } from '../../decode/page-entry';
import { frameNamer, frameNumberWriter, pageNamer, tlbSetCount } from '../../decode/pager-names';
import type { FrameState, PagerState, TlbEntryState } from '../../model/paging-state';
import { averageText } from '../../model/textbook-state';
import { pageWriter } from '../../model/timeline';
import { PAGE_SIZE } from '../../machine/memory';
import { Canvas, grow, type Point } from '../canvas/canvas';
import { arrow, arrowhead, centre, chips, highlight, highlightKeys, legend, moreNote } from '../canvas/parts';
import { clamp, type Box, type Picture } from '../canvas/picture';
import { textWidth } from '../canvas/text';
import type { Scene } from '../scene';

const MOST_FRAMES = 64;
const MOST_CHIPS = 32;
const CELL_HEIGHT = 56;

interface Sheet {
  readonly canvas: Canvas;
  readonly scene: Scene;
  readonly pager: PagerState;
  readonly pageText: (page: number) => string;
  readonly frameText: (index: number) => string;
  /** The frame or the TLB entry that the step is about, once it is drawn. */
  attention?: Box;
}

export function drawFrames(scene: Scene, pager: PagerState, width: number): Picture {
  const { policy, capacity, counts, frames } = pager;
  const canvas = new Canvas('frames', policy ? t('Frames: {0} · {1}', capacity, policy) : 'TLB', width);
  const usual = scene.snapshot.pageTables ? (page: number) => hex(page) : pageWriter(frames.map(({ page }) => page));
  const pageText = pageNamer(scene.snapshot, scene.hex, usual);
  const sheet: Sheet = { canvas, scene, pager, pageText, frameText: frameNamer(scene.snapshot, scene.hex) };
  const figures = [
    policy && t('references {0}, faults {1}, write-backs {2}', counts.references, counts.faults, counts.writes),
    counts.tlbHits + counts.tlbMisses > 0 && t('TLB hits {0}, misses {1}', counts.tlbHits, counts.tlbMisses),
    pager.time && pager.time.accesses > 0 && t('average time {0}', averageText(pager.time)),
  ];
  canvas.remark(...figures.flatMap((figure) => figure || []));
  canvas.y += 6;
  if (capacity > 0) drawCells(sheet);
  drawQueue(sheet);
  drawTlb(sheet);
  drawSwap(sheet);
  canvas.y += 8;
  if (capacity > 0) {
    canvas.remark(t('Each frame shows its page, its use bit U and its dirty bit D.'));
  }
  const { changes, snapshot } = scene;
  const changed = changes.frames.touched.size + changes.tlb.touched.size > 0;
  legend(canvas, highlightKeys({ changed, focus: snapshot.focus?.kind === 'frame' || snapshot.focus?.kind === 'tlb' }));
  return { ...canvas.finish(), attention: sheet.attention };
}

function drawCells(sheet: Sheet): void {
  const { canvas, scene, pager } = sheet;
  const { focus } = scene.snapshot;
  const [lastChanged] = scene.changes.frames.touched.keys();
  const middle = focus?.kind === 'frame' ? focus.index : (lastChanged ?? pager.hand ?? 0);
  const count = Math.min(pager.capacity, MOST_FRAMES);
  const first = clamp(Math.floor(middle / MOST_FRAMES) * MOST_FRAMES, 0, pager.capacity - count);
  const shown = pager.frames.filter(({ index }) => index >= first && index < first + count);
  const frames = new Map(shown.map((frame) => [frame.index, frame]));
  const widths = shown.flatMap(({ index, page, detail = '' }) => [
    pager.numbers ? textWidth(t('frame {0}', sheet.frameText(index)), 'small') : 0,
    textWidth(sheet.pageText(page), 'large'),
    Math.min(130, textWidth(detail, 'small')),
  ]);
  const detailed = shown.some(({ detail }) => detail);
  const cell = { width: Math.max(56, ...widths) + 10, height: CELL_HEIGHT + (detailed ? 15 : 0) };
  const dial = pager.hand === undefined ? undefined : drawDial(canvas, count, cell, pager.hand);
  const below = pager.hand === undefined ? 4 : 20;
  const boxes = dial ?? canvas.flow(Array<number>(count).fill(cell.width), cell.height + below, 8);
  boxes.forEach((place, at) => {
    const box = { ...place, height: cell.height };
    drawCell(sheet, box, first + at, frames.get(first + at));
    if (dial || first + at !== pager.hand) return;
    const [x, y] = [box.x + 8, box.y + box.height + 4];
    arrowhead(canvas, [x, y + 1], [x, y], 'link');
    canvas.text(t('hand'), [x + 8, y + 7], { font: 'strong', tone: 'link' });
  });
  moreNote(canvas, pager.capacity - count);
}

/** Places the frames round a clock's face and draws its hand; undefined if they do not fit that way. */
function drawDial(canvas: Canvas, count: number, cell: { width: number; height: number }, hand: number) {
  if (count < 3 || count > 12) return undefined;
  const angles = Array.from({ length: count }, (_, at) => (2 * Math.PI * at) / count);
  const apart = angles.map((angle) => {
    const next = angle + (2 * Math.PI) / count;
    const [dx, dy] = [Math.sin(next) - Math.sin(angle), Math.cos(next) - Math.cos(angle)];
    return Math.min((cell.width + 12) / Math.abs(dx), (cell.height + 12) / Math.abs(dy));
  });
  const radius = Math.max(cell.width / 2 + 52, cell.height / 2 + 52, ...apart);
  if (2 * radius + cell.width > canvas.room) return undefined;
  const middle: Point = [canvas.width / 2, canvas.y + radius + cell.height / 2];
  const at = (angle: number, distance: number): Point => [
    middle[0] + distance * Math.sin(angle),
    middle[1] - distance * Math.cos(angle),
  ];
  const angle = angles[hand] ?? 0;
  const inside = Math.min(cell.width / Math.abs(Math.sin(angle)), cell.height / Math.abs(Math.cos(angle))) / 2;
  canvas.circle(middle, radius, 'guide');
  canvas.circle(middle, 4, 'solid-link');
  arrow(canvas, [middle, at(angle, radius - inside - 5)], 'link');
  const label: Point = [middle[0], middle[1] + (Math.cos(angle) > -0.1 ? 15 : -15)];
  canvas.text(t('hand'), label, { font: 'strong', tone: 'link', anchor: 'middle' });
  canvas.y = middle[1] + radius + cell.height / 2 + 4;
  return angles
    .map((turn) => at(turn, radius))
    .map(([x, y]) => ({ x: x - cell.width / 2, y: y - cell.height / 2, ...cell }));
}

function drawCell(sheet: Sheet, box: Box, index: number, frame: FrameState | undefined): void {
  const { canvas, scene, pageText } = sheet;
  const name = sheet.frameText(index);
  const line = (top: number, height: number) => ({ ...box, y: box.y + top, height });
  const { focus } = scene.snapshot;
  canvas.rect(box, frame ? 'payload' : 'hole', 4);
  canvas.centred([t('frame {0}', name), `#${name}`], line(2, 15), { font: 'small', tone: 'dim' });
  if (frame) {
    canvas.centred([pageText(frame.page)], line(18, 18), { font: 'large' });
    canvas.centred([`U=${Number(frame.used)} D=${Number(frame.dirty)}`], line(38, 15), { font: 'code' });
    canvas.name(frame.detail ?? '', line(53, 15), { font: 'small' });
  } else {
    canvas.centred([t('empty')], line(18, 18), { tone: 'dim' });
  }
  const changed = scene.changes.frames.touched.has(index);
  const visited = focus?.kind === 'frame' && focus.index === index;
  if (visited) sheet.attention = box;
  highlight(canvas, box, { changed, focus: visited });
  const details = () => [
    frame?.address === undefined ? t('Frame {0}', name) : t('Frame {0} at {1}', index, hex(frame.address)),
    frame
      ? t('Page {0}, use bit {1}, dirty bit {2}', pageText(frame.page), Number(frame.used), Number(frame.dirty))
      : t('empty'),
    ...(frame?.detail ? [frame.detail] : []),
  ];
  canvas.spot({ box, kind: 'frame', details, node: { kind: 'frame', index } });
}

function drawQueue(sheet: Sheet): void {
  const { canvas, pager } = sheet;
  const { queue = [], frames } = pager;
  if (queue.length === 0) return;
  heading(canvas, t('Queue, the next victim first'));
  const items = queue.slice(0, MOST_CHIPS).map((index, at) => ({
    text: sheet.pageText(frames.find((frame) => frame.index === index)?.page ?? 0),
    paint: at === 0 ? ('record' as const) : ('card' as const),
  }));
  chips(canvas, items, 16).forEach((box, at) => {
    const [, y] = centre(box);
    if (at > 0 && box.x > canvas.left) arrowhead(canvas, [box.x, y], [box.x - 12, y], 'link');
  });
  moreNote(canvas, queue.length - items.length);
}

function drawTlb(sheet: Sheet): void {
  const { canvas, scene, pager } = sheet;
  const pageSize = scene.snapshot.mmu?.scheme.pageSize ?? PAGE_SIZE;
  const sets = tlbSetCount(pager);
  const pageText = ({ page, frame }: TlbEntryState) => (frame === undefined ? hex(page) : sheet.pageText(page));
  const frameText = ({ entry, frame }: TlbEntryState) =>
    frame === undefined ? hex(decodeEntry(entry, 'pte').frame) : frameNumberWriter(scene.snapshot, scene.hex)(frame);
  const entries = pager.tlb.slice(0, MOST_CHIPS);
  if (entries.length === 0) return;
  if (sets > 1) heading(canvas, t('TLB: [set] page → frame'));
  else if (pager.policy) heading(canvas, t('TLB: page → frame'));
  const items = entries.map((entry) => ({
    text: `${sets > 1 ? `[${entry.page % sets}] ` : ''}${pageText(entry)} → ${frameText(entry)}${entry.stale ? ` ${t('stale')}` : ''}`,
    paint: entry.stale ? ('wound' as const) : ('handle' as const),
  }));
  const boxes = chips(canvas, items);
  const { focus } = scene.snapshot;
  entries.forEach((cached, at) => {
    const { page, entry, stale, frame } = cached;
    const box = boxes[at] as Box;
    const visited = focus?.kind === 'tlb' && Math.floor(focus.address / pageSize) === page;
    if (visited) sheet.attention = box;
    highlight(canvas, grow(box, -0.5), { changed: scene.changes.tlb.touched.has(page), focus: visited });
    const details = () => [
      t('TLB entry for page {0}', pageText(cached)),
      ...(frame === undefined ? [`PTE ${hex(entry, 8)} ${decodeEntry(entry, 'pte').names.join(' ')}`] : []),
      ...(stale ? [t('It no longer matches the page table.')] : []),
    ];
    canvas.spot({ box, kind: 'tlb', details, node: { kind: 'tlb', address: page * pageSize } });
  });
  moreNote(canvas, pager.tlb.length - entries.length);
}

function drawSwap({ canvas, scene, pager, pageText }: Sheet): void {
  const pages = pager.swap.slice(0, MOST_CHIPS);
  if (pages.length === 0) return;
  heading(canvas, t('Pages in swap'));
  const items = pages.map((page) => ({ text: pageText(page), paint: 'system' as const }));
  chips(canvas, items).forEach((box, at) => {
    highlight(canvas, box, { changed: scene.changes.swap.touched.has(pages[at] ?? -1) });
  });
  moreNote(canvas, pager.swap.length - pages.length);
}

function heading(canvas: Canvas, text: string): void {
  canvas.y += 8;
  canvas.paragraph(text, { font: 'strong' });
  canvas.y += 3;
}
