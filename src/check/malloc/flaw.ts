/** The first call after which an `mm.c`'s own size words or links cannot be right. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import { footerOf, isUsed, sizeIn, type SizeWords, walk, type WalkedBlock } from '../../student-code/malloc/size-words';
import { nameLive, type WatchedHeap } from '../../student-code/malloc/watched-heap';
import { type BadWord, describeBadWord, type Flaw } from '../core/blame/flaw';
import type { MallocTester } from './malloc-tester';
import { callText } from './notation';
import type { MallocAttempt } from './sequence';

/** A block of at most this size may have no room for a footer, or for both links. */
const SMALL_BLOCK = 24;

export async function firstFlaw(
  tester: MallocTester,
  words: SizeWords,
  { sequence }: MallocAttempt,
): Promise<Flaw | undefined> {
  let flaw: Flaw | undefined;
  tester.onReturn = (heap, { calls }) => {
    const [bad, call] = [flaw ? [] : badWords(heap, words), calls.at(-1)];
    if (bad[0] && call) flaw = { call: calls.length - 1, words: bad, message: describeBadWord(callText(call), bad[0]) };
  };
  try {
    await tester.attempt(sequence);
  } finally {
    tester.onReturn = undefined;
  }
  return flaw;
}

function badWords(heap: WatchedHeap, words: SizeWords): BadWord[] {
  const { ram } = heap.machine;
  const { blocks, broken } = walk(ram, words, heap.start + words.first, heap.end);
  const bad = (address: Address, name: string, objection: string) => ({
    address,
    value: ram.read32(address),
    name,
    objection,
  });
  const header = (start: Address, objection: string) => bad(start, t('the size word at {0}', hex(start)), objection);
  for (const block of blocks) {
    const { start, size } = block;
    const objection = objectionTo(block, heap, words);
    if (objection !== undefined) return [header(start, objection)];
    const footer = footerOf(block, words);
    const hasFooter = size > SMALL_BLOCK && (isUsed(block, words) ? words.footers.used : words.footers.free);
    const copy = { ...block, word: ram.read32(footer) };
    const isKnown = !isUsed(block, words) || heap.blocks.liveWithin(start, start + size);
    if (hasFooter && isKnown && sizeIn(copy.word, words) !== size) {
      return [
        bad(footer, t('the footer at {0}', hex(footer)), t('the size word of its block is {0}', hex(block.word))),
        header(start, t('the footer of its block is {0}', hex(copy.word))),
      ];
    }
  }
  if (broken) {
    const before = blocks.slice(-1).map(({ start }) => header(start, t('no block begins where this one would end')));
    return [header(broken.address, broken.objection), ...before];
  }
  for (const { start } of blocks.filter((block) => !isUsed(block, words) && block.size > SMALL_BLOCK)) {
    for (const link of words.links.map((offset) => start + offset)) {
      const objection = objectionToLink(ram.read32(link), blocks, heap, words);
      if (objection !== undefined) return [bad(link, t('the link at {0}', hex(link)), objection)];
    }
  }
  return [];
}

function objectionTo(block: WalkedBlock, { blocks }: WatchedHeap, words: SizeWords): string | undefined {
  const end = block.start + block.size;
  const live = blocks.liveWithin(block.start, end);
  if (!live) return undefined;
  if (!isUsed(block, words)) return t('that marks the block as free, and {0} is in use there', nameLive(live));
  if (live.address !== block.start + words.offset) return undefined;
  const footer = words.footers.used ? words.offset : 0;
  if (live.end + footer > end) return t('that is too small for {0}', nameLive(live));
  const next = blocks.liveWithin(live.end, end);
  return next && t('that reaches into {0}', nameLive(next));
}

function objectionToLink(
  target: Address,
  blocks: readonly WalkedBlock[],
  heap: WatchedHeap,
  words: SizeWords,
): string | undefined {
  const block = blocks.find(({ start, size }) => target >= start && target < start + size);
  if (!block) return undefined;
  const live = heap.blocks.liveWithin(block.start, block.start + block.size);
  if (live) return t('that leads to {0}, which is in use', nameLive(live));
  const isInside = !isUsed(block, words) && target > block.start + Math.max(...words.links);
  return isInside ? t('that leads into the middle of the free block at {0}', hex(block.start)) : undefined;
}
