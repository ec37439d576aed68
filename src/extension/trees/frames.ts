/** The Frames view: what page replacement sees, with the TLB and swap. */
import { hex, percent } from '../../base/format';
import { t } from '../../base/messages';
import { decodeEntry } from '../../decode/page-entry';
import type { FrameState, PagerState, TlbEntryState } from '../../model/paging-state';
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
    countsNode(pager, pager.policy, hasMmu),
    framesNode(moment, pager),
    ...(pager.queue ? [queueNode(moment, pager, pager.queue)] : []),
    ...(hasMmu ? [tlbNode(moment, pager)] : []),
    ...(hasMmu || pager.swap.length > 0 ? [swapNode(moment, pager)] : []),
  ];
}

/** False for a trace or `simulate`, whose pages and frames are only numbers. */
function isLive({ snapshot }: Moment, { frames }: PagerState): boolean {
  return snapshot.pageTables !== undefined && frames.every(({ address }) => address !== undefined);
}

/** A real page goes by its address. A small number is a textbook's, and so stays decimal. */
function pageNames(moment: Moment, pager: PagerState): (page: number) => string {
  if (isLive(moment, pager)) return (page) => hex(page * PAGE_SIZE);
  return (page) => (moment.hex && page >= 0x100 ? hex(page) : String(page));
}

function countsNode({ counts }: PagerState, policy: string, hasMmu: boolean): TreeNode {
  const { references, faults, writes, tlbHits, tlbMisses } = counts;
  const rows = [
    [t('references'), String(references)],
    [t('faults'), joined(String(faults), references > 0 && percent(faults / references))],
    [t('write-backs'), String(writes)],
    ...(hasMmu
      ? [
          [t('TLB hits'), String(tlbHits)],
          [t('TLB misses'), String(tlbMisses)],
        ]
      : []),
  ];
  return {
    id: 'counts',
    label: policy,
    description: t('faults {0}, references {1}', faults, references),
    children: () => rows.map(([label = '', description], at) => ({ id: `counts/${at}`, label, description })),
  };
}

function framesNode(moment: Moment, pager: PagerState): TreeNode {
  const { frames, capacity, hand, queue } = pager;
  const changes = moment.changes.frames;
  const pageName = pageNames(moment, pager);
  const row = ({ index, page, address, used, dirty, detail }: FrameState): TreeNode => {
    const before = changes.touched.get(index)?.before;
    const label = t('{0}: page {1}', index, pageName(page));
    const role =
      index === hand ? t('hand') : index === queue?.[0] && frames.length === capacity ? t('next out') : undefined;
    return {
      id: `frame/${index}`,
      label,
      description: joined(t('use {0} dirty {1}', Number(used), Number(dirty)), role, detail),
      details: [
        address === undefined ? t('frame {0}', index) : t('Frame {0}, at {1}', index, hex(address)),
        before && before.page !== page ? t('Page {0} was evicted from it', pageName(before.page)) : '',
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
    description: joined(t('{0} of {1} in use', frames.length, capacity), hand !== undefined && t('hand at {0}', hand)),
    mark: markOfList(changes),
    open: true,
    ...listing('frames', frames, {
      row,
      caption: ({ index }) => t('frame {0}', index),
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
  return {
    id: 'queue',
    label: t('Queue'),
    description: preview(queue, name),
    details: [t('The next page to be evicted comes first')],
    ...listing('queue', queue, {
      row: (index) => ({ id: `queue/${index}`, label: t('page {0}', name(index)), description: t('frame {0}', index) }),
      caption: name,
    }),
  };
}

export function tlbNode(moment: Moment, { tlb, policy }: PagerState): TreeNode {
  const changes = moment.changes.tlb;
  const stale = tlb.filter((entry) => entry.stale).length;
  const row = ({ page, entry, stale }: TlbEntryState): TreeNode => ({
    id: `tlb/${page}`,
    label: `${hex(page * PAGE_SIZE)} → ${hex(decodeEntry(entry, 'pte').frame)}`,
    description: joined(stale && t('stale'), shortFlags(entry, 'pte')),
    details: [
      stale ? t('The page table now says something else. This entry serves until invlpg or flushTlb.') : '',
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
    mark: stale > 0 ? 'stale' : markOfList(changes),
    open: policy !== undefined,
    ...listing('tlb', tlb, {
      row,
      caption: ({ page }) => hex(page * PAGE_SIZE),
      changed: ({ page }) => changes.touched.has(page),
      holds: ({ page }, sought) => sought.kind === 'tlb' && within(sought.address, page * PAGE_SIZE, PAGE_SIZE),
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
