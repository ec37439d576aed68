/** An address split into its fields, with arrows from the top table through an entry of each level to the frame. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { joinAddress } from '../../decode/page-entry';
import { entryName, firstMapped, schemeOf, topAddress, walkSnapshot } from '../../decode/page-tree';
import { entryWarning } from '../../decode/walk-words';
import type { PageTables } from '../../model/paging-state';
import { averageText, timeSum, type LastAccess } from '../../model/textbook-state';
import { PAGE_SIZE } from '../../machine/memory';
import { PRESENT, lastLevel, pageOf, targetOf } from '../../translation/scheme';
import { Canvas } from '../canvas/canvas';
import { highlightKeys, legend } from '../canvas/parts';
import type { Box, Picture } from '../canvas/picture';
import type { Scene } from '../scene';
import { drawCards, type Register } from './walk-cards';
import { addressWriter, stagesOf, type Walked } from './walk-stages';
import { drawTlbSet } from './walk-tlb';

export function drawPageWalk(scene: Scene, tables: PageTables, address: number, width: number): Picture {
  const { mmu, pager, focus } = scene.snapshot;
  const walked: Walked = { ...walkSnapshot(tables, address), scene, tables, scheme: schemeOf(tables), address };
  const access = tables === mmu && mmu.last?.address === address ? mmu.last : undefined;
  const write = addressWriter(walked);
  const result = walked.physical === undefined || access?.readOnly ? t('page fault') : write(walked.physical);
  const stages = stagesOf(walked);
  const canvas = new Canvas(
    'walk',
    t('Page walk: {0} → {1}', write(address), result),
    Math.min(width, Math.max(2, stages.length) * 300),
  );
  canvas.y += 6;
  const drawn = drawCards(canvas, stages, registerOf(walked), access?.tlb === 'hit' ? 'dim' : 'link');
  canvas.y += 6;
  drawTrouble(canvas, walked, access);
  const tlb =
    tables === mmu ? pager?.tlbShape && drawTlbSet(canvas, walked, pager, access?.tlb) : drawCached(canvas, walked);
  const time = access?.time && drawTime(canvas, scene, timeSum(access.time));
  canvas.y += 4;
  const entries = stages.flatMap(({ card }) => card?.rows ?? []);
  legend(canvas, highlightKeys({ changed: entries.some((entry) => entry?.changed), focus: drawn.focus !== undefined }));
  const parts: Partial<Record<string, Box>> = { split: drawn.fields, tlb: tlb ?? drawn.fields, time };
  return { ...canvas.finish(), attention: drawn.focus ?? (focus && parts[focus.kind]) };
}

/** The address that the moment is about: the one being translated, or else one whose entry has just changed. */
export function addressInPlay({ snapshot: { focus, mmu, segments }, changes }: Scene): number | undefined {
  if (mmu ?? segments) return undefined;
  if (focus && focus.kind !== 'node' && 'address' in focus) return focus.address;
  // The directory's entry for itself shows each changed PDE as a PTE too.
  const pages = [...(changes.entries[1]?.keys() ?? [])].filter((page) => page * PAGE_SIZE < joinAddress(1023));
  const [loaded] = changes.frames.touched.values();
  const page = loaded?.after.page ?? pages.findLast((each) => each * PAGE_SIZE >= joinAddress(1)) ?? pages[0];
  return page === undefined ? undefined : page * PAGE_SIZE;
}

/** An address worth showing when none was asked for: the newest allocation's, or else the first that is mapped. */
export function someAddress({ snapshot: { pools } }: Scene, tables: PageTables): number {
  const blocks = pools.flatMap((pool) => (pool.virtual ? pool.blocks : []));
  const newest = blocks.reduce((best, block) => (block.call > (best?.call ?? -1) ? block : best), blocks[0]);
  return newest?.address ?? firstMapped(tables);
}

function registerOf(walked: Walked): Register | undefined {
  const { tables, scheme } = walked;
  if (topAddress(tables) === undefined) return undefined;
  return { name: scheme.name === 'i386' ? 'CR3' : 'root', value: addressWriter(walked)(tables.cr3) };
}

function drawTrouble(canvas: Canvas, walked: Walked, access: LastAccess | undefined): void {
  const { scene, scheme, path, last } = walked;
  const troubles = path.flatMap((lookup) => entryWarning(scheme, lookup) ?? []);
  if (!(last.value & PRESENT))
    troubles.push(t('{0} is not present, so the walk ends in a page fault.', entryName(scheme, last, scene.hex)));
  if (access?.readOnly) troubles.push(t('The page is read-only, so the write ends in a page fault.'));
  if (access?.fault) {
    const { victim } = access.fault;
    troubles.push(
      victim === undefined
        ? t('This access was a page fault. The page was loaded into an empty frame.')
        : t('This access was a page fault. The page took the frame of page {0}.', addressWriter(walked)(victim)),
    );
  }
  for (const trouble of troubles) canvas.paragraph(trouble, { tone: 'damage' });
}

/** What the i386's TLB has to do with the walk. */
function drawCached(canvas: Canvas, { scene, scheme, address }: Walked): Box | undefined {
  // A simulation's TLB has frame numbers, and knows nothing of these tables.
  const cached = scene.snapshot.pager?.tlb.find(
    ({ page, frame }) => frame === undefined && page === pageOf(scheme, address),
  );
  if (!cached) return undefined;
  const frame = hex(targetOf(scheme, lastLevel(scheme), cached.entry));
  return around(canvas, () => {
    if (!cached.stale)
      canvas.paragraph(t('The TLB now holds this page, so the next access can skip the walk.'), { tone: 'dim' });
    else
      canvas.paragraph(t('The TLB holds a stale entry for this page, so the CPU still uses frame {0}.', frame), {
        tone: 'damage',
      });
  });
}

function drawTime(canvas: Canvas, { snapshot: { pager } }: Scene, sum: string): Box {
  const time = pager?.time;
  return around(canvas, () => {
    canvas.paragraph(t('Time: {0}', sum), { font: 'strong' });
    if (time) canvas.remark(t('average of {0} {0|access|accesses}: {1}', time.accesses, averageText(time)));
  });
}

function around(canvas: Canvas, draw: () => void): Box {
  const { y } = canvas;
  draw();
  return { x: canvas.left, y, width: canvas.room, height: canvas.y - y };
}
