/** The Frames view: what page replacement sees, with the TLB and swap. */
import { hex, percent } from '../../base/format';
import { t } from '../../base/messages';
import { decodeEntry } from '../../decode/page-entry';
import { frameNamer, frameNumberWriter, pageNamer, tlbSetCount } from '../../decode/pager-names';
import type { FrameState, PagerState, TlbEntryState } from '../../model/paging-state';
import { averageText, timeSum } from '../../model/textbook-state';
import { PAGE_SIZE } from '../../machine/memory';
import { entryDetails, shortFlags } from './entries';
import { listing } from './groups';
import { joined, markOf, markOfList, named, within, type Moment, type TreeNode } from './node';

/** How many pages a row's description lists. */
const PREVIEW = 8;

export function framesTree(moment: Moment): TreeNode[] {
  const { pager } = moment.snapshot;
  if (pager?.policy === undefined) return [];
  const hasMmu = isLive(moment, pager);
  return [
    countsNode(moment, pager),
    framesNode(moment, pager),
    ...(pager.queue ? [queueNode(moment, pager, pager.queue)] : []),
    ...(hasMmu || pager.tlbShape ? [tlbNode(moment, pager)] : []),
    ...(hasMmu || pager.swap.length > 0 ? [swapNode(moment, pager)] : []),
  ];
}

/** False for a trace, `simulate` or `mmuInit`, whose pages and frames are only numbers. */
function isLive({ snapshot }: Moment, { frames }: PagerState): boolean {
  return snapshot.pageTables !== undefined && !snapshot.mmu && frames.every(({ address }) => address !== undefined);
}

/** A real page is named by its address. A small number comes from a textbook, and so stays decimal. */
function pageNames(moment: Moment, pager: PagerState): (page: number) => string {
  if (isLive(moment, pager)) return (page) => hex(page * PAGE_SIZE);
  return pageNamer(moment.snapshot, moment.hex, (page) => (moment.hex && page >= 0x100 ? hex(page) : String(page)));
}

export function countsNode(moment: Moment, pager: PagerState): TreeNode {
  const { counts, policy, time, tlbShape } = pager;
  const lastTime = moment.snapshot.mmu?.last?.time;
  const { references, faults, writes, tlbHits, tlbMisses } = counts;
  const rows = [
    [t('references'), String(references)],
    ...(policy === undefined
      ? []
      : [
          [t('faults'), joined(String(faults), references > 0 && percent(faults / references))],
          [t('write-backs'), String(writes)],
        ]),
    ...(tlbShape || isLive(moment, pager)
      ? [
          [t('TLB hits'), String(tlbHits)],
          [t('TLB misses'), String(tlbMisses)],
        ]
      : []),
    ...(lastTime ? [[t('time of the last access'), timeSum(lastTime)]] : []),
    ...(time === undefined ? [] : [[t('total time'), String(time.total)]]),
  ];
  return {
    id: 'counts',
    label: policy ?? t('Accesses'),
    description: joined(
      policy === undefined ? String(references) : t('faults {0}, references {1}', faults, references),
      time && time.accesses > 0 && t('average time {0}', averageText(time)),
    ),
    children: () => rows.map(([label = '', description], at) => ({ id: `counts/${at}`, label, description })),
  };
}

function framesNode(moment: Moment, pager: PagerState): TreeNode {
  const { frames, capacity, hand, queue } = pager;
  const changes = moment.changes.frames;
  const pageName = pageNames(moment, pager);
  const frameName = frameNamer(moment.snapshot, moment.hex);
  const row = ({ index, page, address, used, dirty, detail }: FrameState): TreeNode => {
    const before = changes.touched.get(index)?.before;
    const label = t('{0}: page {1}', frameName(index), pageName(page));
    const role =
      index === hand ? t('hand') : index === queue?.[0] && frames.length === capacity ? t('next out') : undefined;
    return {
      id: `frame/${index}`,
      label,
      description: joined(t('use {0} dirty {1}', Number(used), Number(dirty)), role, detail),
      details: [
        address === undefined ? t('frame {0}', frameName(index)) : t('Frame {0}, at {1}', index, hex(address)),
        before && before.page !== page ? t('Page {0} was evicted from it', before.name ?? pageName(before.page)) : '',
      ],
      icon: role && 'arrow-right',
      mark: markOf(changes, index),
      ...(address !== undefined && {
        address: hex(address),
        bytes: named(label, address, PAGE_SIZE, 'physical'),
        virtual: page * PAGE_SIZE,
      }),
    };
  };
  return {
    id: 'frames',
    label: t('Frames'),
    description: joined(
      t('{0} of {1} in use', frames.length, capacity),
      hand !== undefined && t('hand at {0}', frameName(hand)),
    ),
    mark: markOfList(changes),
    open: true,
    ...listing('frames', frames, {
      row,
      caption: ({ index }) => t('frame {0}', frameName(index)),
      changed: ({ index }) => changes.touched.has(index),
      holds: ({ index }, sought) => sought.kind === 'frame' && sought.index === index,
    }),
    holds: (sought) => sought.kind === 'frame',
  };
}

function queueNode(moment: Moment, pager: PagerState, queue: readonly number[]): TreeNode {
  const pageName = pageNames(moment, pager);
  const pages = new Map(pager.frames.map(({ index, page }) => [index, page]));
  const name = (index: number) => pageName(pages.get(index) ?? 0);
  const frameName = frameNamer(moment.snapshot, moment.hex);
  return {
    id: 'queue',
    label: t('Queue'),
    description: preview(queue, name),
    details: [t('The next page to be evicted comes first')],
    ...listing('queue', queue, {
      row: (index) => ({
        id: `queue/${index}`,
        label: t('page {0}', name(index)),
        description: t('frame {0}', frameName(index)),
      }),
      caption: name,
    }),
  };
}

export function tlbNode(moment: Moment, pager: PagerState): TreeNode {
  const { tlb, policy, tlbShape } = pager;
  const { mmu } = moment.snapshot;
  const pageSize = mmu?.scheme.pageSize ?? PAGE_SIZE;
  const pageName = pageNames(moment, pager);
  const write = frameNumberWriter(moment.snapshot, moment.hex);
  const sets = tlbSetCount(pager);
  const place = (page: number) =>
    sets > 1 && t('set {0}, tag {1}', page % sets, (mmu ? write : hex)(Math.floor(page / sets)));
  const changes = moment.changes.tlb;
  const stale = tlb.filter((entry) => entry.stale).length;
  const numbersRow = (page: number, frame: number): TreeNode => ({
    id: `tlb/${page}`,
    label: `${t('page {0}', pageName(page))} → ${t('frame {0}', write(frame))}`,
    description: joined(place(page)),
    mark: markOf(changes, page),
    virtual: mmu && page * pageSize,
  });
  const pteRow = ({ page, entry, stale }: TlbEntryState): TreeNode => ({
    id: `tlb/${page}`,
    label: `${hex(page * PAGE_SIZE)} → ${hex(decodeEntry(entry, 'pte').frame)}`,
    description: joined(stale && t('stale'), shortFlags(entry, 'pte'), place(page)),
    details: [
      stale ? t('The page table has changed. The CPU still uses this entry until invlpg or flushTlb.') : '',
      ...entryDetails(entry, 'pte', undefined),
    ],
    mark: stale ? 'stale' : markOf(changes, page),
    address: hex(page * PAGE_SIZE),
    virtual: page * PAGE_SIZE,
  });
  return {
    id: 'tlb',
    label: 'TLB',
    description: joined(t('{0} cached', tlb.length), stale > 0 && t('{0} stale', stale)),
    details: tlbShape && [
      t('{0} {0|entry|entries} in {1} {1|set|sets}, under {2}', tlbShape.entries, sets, tlbShape.policy),
    ],
    mark: stale > 0 ? 'stale' : markOfList(changes),
    open: policy !== undefined || mmu !== undefined,
    ...listing('tlb', tlb, {
      row: (entry) => (entry.frame === undefined ? pteRow(entry) : numbersRow(entry.page, entry.frame)),
      caption: ({ page }) => pageName(page),
      changed: ({ page }) => changes.touched.has(page),
      holds: ({ page }, sought) => sought.kind === 'tlb' && within(sought.address, page * pageSize, pageSize),
    }),
    holds: (sought) => sought.kind === 'tlb',
  };
}

function swapNode(moment: Moment, pager: PagerState): TreeNode {
  const changes = moment.changes.swap;
  const pageName = pageNames(moment, pager);
  return {
    id: 'swap',
    label: t('Swap'),
    description: preview(pager.swap, pageName),
    mark: markOfList(changes),
    ...listing('swap', pager.swap, {
      row: (page) => ({
        id: `swap/${page}`,
        label: t('page {0}', pageName(page)),
        mark: markOf(changes, page),
        address: pageName(page),
      }),
      caption: pageName,
      changed: (page) => changes.touched.has(page),
    }),
  };
}

function preview(items: readonly number[], name: (item: number) => string): string {
  if (items.length === 0) return t('empty');
  return items.slice(0, PREVIEW).map(name).join(', ') + (items.length > PREVIEW ? ' …' : '');
}
