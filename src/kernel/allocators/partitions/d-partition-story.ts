/** What Step Into and --explain tell of a dPartition's calls. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Block, Fit } from '../../../model/allocator-state';
import type { Address } from '../../../machine/memory';
import { decision, listing, type Decision, type Observer } from '../../core/decision';
import type { Verdict } from '../fit';
import { sayNone, sayPass, sayVerdict, searchRows } from '../fit-story';
import { node } from '../../core/node-focus';

interface Subject {
  readonly id: string;
  readonly start: Address;
  readonly size: number;
  readonly align: number;
  readonly header: number;
}

const INIT = listing('dPartitionInit', [
  'dPartitionInit(start, size) {',
  '  dp = start;  emb = start + 8;',
  '  dp->size = size;  dp->firstFreeStart = emb;',
  ['format', '  emb->size = size - 8;  emb->nextStart = 0;'],
  '  return dp;',
  '}',
]);

const ALLOCATE = listing('dPartitionAlloc', [
  'dPartitionAlloc(dp, size) {',
  ['need', '  needed = roundUp(size, align) + header;'],
  ...searchRows('for (each hole along nextStart)', 'hole->size'),
  '  if (chosen->size - needed > 8)',
  ['split', '    move its EMB up by needed, and keep needed in the header;'],
  '  else',
  ['whole', '    take all of it out of the chain;'],
  '  return chosen + header;',
  '}',
]);

const FREE = listing('dPartitionFree', [
  'dPartitionFree(dp, address) {',
  ['header', '  block = address - header;  size = block->size;'],
  '  before = dp;',
  '  while (before->nextStart && before->nextStart < block)',
  ['pass', '    before = before->nextStart;'],
  '  after = before->nextStart;',
  ['link', '  block->nextStart = after;  before->nextStart = block;'],
  ['merge-after', '  if (block + block->size == after) merge(block, after);'],
  ['merge-before', '  if (before + before->size == block) merge(before, block);'],
  '  return 1;',
  '}',
]);

export function formatted(dp: Subject): Decision {
  const { start, size } = dp;
  const emb = start + 8;
  const say = () => t('the handle at {0} leads to one EMB at {1}, of size {2}', hex(start), hex(emb), hex(size - 8));
  return decision(INIT, 'format', say, { start, size, emb }, node(dp, emb));
}

export function need(dp: Subject, fit: Fit, size: number, needed: number): Decision {
  const { align, header } = dp;
  const say = () => t('{0} rounded up to {1}, with a header of {2}: {3} needed', hex(size), align, header, hex(needed));
  return decision(ALLOCATE, 'need', say, { size, align, header, needed, fit }, node(dp, dp.start));
}

export function visit(dp: Subject, verdict: Verdict, fit: Fit, hole: Address, size: number, needed: number): Decision {
  const say = () => sayVerdict(verdict, fit, `EMB ${hex(hole)}`, hex(size), hex(needed));
  return decision(ALLOCATE, verdict, say, { needed, fit, hole, holeSize: size }, node(dp, hole));
}

export function tellTooSmall(observer: Observer, dp: Subject, fit: Fit, needed: number) {
  return (hole: Address, size: number) => observer(visit(dp, 'too-small', fit, hole, size, needed));
}

export function none(needed: number): Decision {
  return decision(ALLOCATE, 'none', () => sayNone(hex(needed)), { needed });
}

export function cut(dp: Subject, chosen: Address, available: number, needed: number, taken: number): Decision {
  const left = available - needed;
  const address = chosen + dp.header;
  const variables = { needed, chosen, holeSize: available, left, address };
  if (taken < available) {
    const say = () =>
      t('split, {0} left: its EMB moves to {1}, and {2} is returned', hex(left), hex(chosen + taken), hex(address));
    return decision(ALLOCATE, 'split', say, variables, node(dp, chosen));
  }
  const say = () =>
    left === 0
      ? t('an exact fit: the hole leaves the chain, and {0} is returned', hex(address))
      : t(
          'only {0} would be left, too little for a hole: the whole hole is taken, and {1} is returned',
          hex(left),
          hex(address),
        );
  return decision(ALLOCATE, 'whole', say, variables, node(dp, chosen));
}

export function header(dp: Subject, { address, start, end }: Block): Decision {
  const say = () => t('the header at {0} says that the block has {1} {1|byte|bytes}', hex(start), hex(end - start));
  return decision(FREE, 'header', say, { address, block: start, size: end - start }, node(dp, start));
}

export function tellPassed(observer: Observer, dp: Subject, block: Address) {
  return (before: Address, holeSize: number) => {
    const say = () => sayPass(`EMB ${hex(before)}`);
    observer(decision(FREE, 'pass', say, { block, before, holeSize }, node(dp, before)));
  };
}

export function linked(dp: Subject, block: Address, size: number, before: Address, after: Address): Decision {
  const say = () =>
    before === dp.start
      ? t('{0} becomes the first EMB, with size {1} and nextStart {2}', hex(block), hex(size), hex(after))
      : t(
          '{0} becomes an EMB after {1}, with size {2} and nextStart {3}',
          hex(block),
          hex(before),
          hex(size),
          hex(after),
        );
  return decision(FREE, 'link', say, { block, size, before, after }, node(dp, block));
}

export function merged(
  dp: Subject,
  kind: 'merge-after' | 'merge-before',
  low: Address,
  high: Address,
  size: number,
): Decision {
  if (kind === 'merge-after') {
    const say = () => t('it touches the hole after it, {0}: merge, to size {1}', hex(high), hex(size));
    return decision(FREE, kind, say, { block: low, after: high, size }, node(dp, low));
  }
  const say = () => t('it touches the hole before it, {0}: merge, to size {1}', hex(low), hex(size));
  return decision(FREE, kind, say, { before: low, block: high, size }, node(dp, low));
}
