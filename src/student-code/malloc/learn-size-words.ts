/** Finds how an `mm.c` writes its sizes, by making a few calls and trying each way of reading the heap. */
import type { CType, Member, RecordType } from '../../debug-info/c-type';
import type { Address, ReadonlyMemory } from '../../machine/memory';
import type { FieldLayout, RecordLayout } from '../../model/allocator-state';
import type { HostedMachine } from '../hosted-machine';
import type { MmFunctions } from './functions';
import { footerOf, isUsed, type SizeCode, sizeIn, type SizeWords, walk, type WalkedBlock } from './size-words';
import { Trial } from './trial';

const REQUESTS = [200, 136, 264, 168, 300];
/** Those of the requests that are freed again. Each has a used block on both sides. */
const FREED = [1, 3];
/** A free block's own fields lie within this many bytes. */
const RECORD_BYTES = 48;
const FLAG_MASKS = [1, 2, 4, 8, 0x80000000];

const CODES: readonly SizeCode[] = [4, 8, 16].flatMap((offset) =>
  [0, offset, 2 * offset].flatMap((extra) => [
    ...[~7, ~15, ~3, 0x7ffffff8].map((mask) => ({ offset, extra, mask, shift: 0, unit: 1 })),
    ...[1, 2, 3].flatMap((shift) => [1, 4, 8, 16].map((unit) => ({ offset, extra, mask: ~0, shift, unit }))),
    ...[1, 4, 8].map((unit) => ({ offset, extra, mask: 0x7fffffff, shift: 0, unit })),
  ]),
);

/** Undefined where no way of reading leads through the heap. It leaves the machine restored. */
export function learnSizeWords(machine: HostedMachine, functions: MmFunctions): SizeWords | undefined {
  const { guard } = machine.monitor;
  try {
    // A faulty mm_free must not keep us from learning what mm_malloc shows.
    return learn(machine, functions, FREED) ?? learn(machine, functions, []);
  } finally {
    machine.restore();
    machine.monitor.guard = guard;
  }
}

function learn(machine: HostedMachine, functions: MmFunctions, toFree: readonly number[]): SizeWords | undefined {
  const trial = new Trial(machine, functions);
  const payloads = REQUESTS.map((size) => trial.call('malloc', 0, size));
  const freed = toFree.map((index) => payloads[index] ?? 0);
  for (const payload of freed) trial.call('free', payload, 0);
  if (trial.hasFailed) return undefined;
  const { ram } = machine;
  const { start, end } = trial.heap;
  const live = trial.heap.blocks.live();
  for (const code of CODES) {
    const fits = live.every(
      ({ address, size }) => sizeIn(ram.read32(address - code.offset), code) >= size + code.offset,
    );
    const blocks = fits ? tiling(machine, code, payloads, start, end) : undefined;
    if (!blocks?.[0]) continue;
    const used = blocks.filter((block) => live.some(({ address }) => address === block.start + code.offset));
    const others = blocks.filter((block) => !used.includes(block));
    const flag = flagOf(used, others, code);
    if (!flag) continue;
    const holes = others.filter((block) => !isUsed(block, { flag }));
    const hasFooter = (block: WalkedBlock) => sizeIn(ram.read32(footerOf(block, code)), code) === block.size;
    const footers = Object.freeze({ free: holes.every(hasFooter), used: used.every(hasFooter) });
    const links = linksOf(ram, code, freed);
    const layouts = layoutsOf(machine, code, links);
    return Object.freeze({ ...code, first: blocks[0].start - start, flag, footers, links, ...layouts });
  }
  return undefined;
}

/** The longest walk that meets every payload and reaches the end of the heap. */
function tiling(machine: HostedMachine, code: SizeCode, payloads: readonly Address[], start: Address, end: Address) {
  for (let from = start; from <= Math.min(...payloads) - code.offset; from += 4) {
    if (isTopOfPointer(machine, from)) continue;
    const { blocks, broken } = walk(machine.ram, code, from, end);
    const isMet = (payload: Address) => blocks.some((block) => block.start + code.offset === payload);
    if (!broken && payloads.every(isMet)) return blocks;
  }
  return undefined;
}

/** In a high heap, the upper half of each pointer is 8. So a table of list heads would look like a row of blocks. */
function isTopOfPointer({ ram, process }: HostedMachine, at: Address): boolean {
  const pointer = ram.read32(at) * 2 ** 32 + ram.read32(at - 4);
  return process.pointers.toAddress(pointer) !== pointer;
}

/** The bit that is the same in all used blocks, and that marks the largest number of the other bytes as free. */
function flagOf(used: readonly WalkedBlock[], others: readonly WalkedBlock[], code: SizeCode) {
  const flags = FLAG_MASKS.filter((mask) => (mask & code.mask) >>> code.shift === 0)
    .map((mask) => ({ mask, used: ((used[0]?.word ?? 0) & mask) >>> 0 }))
    .filter((flag) => used.every((block) => isUsed(block, { flag })));
  const freeBytes = (flag: SizeWords['flag']) =>
    others.reduce((sum, block) => sum + (isUsed(block, { flag }) ? 0 : block.size), 0);
  const [best] = flags.sort((a, b) => freeBytes(b) - freeBytes(a));
  return best && freeBytes(best) > 0 ? Object.freeze(best) : undefined;
}

/** The words of either freed block that point at the other. */
function linksOf(memory: ReadonlyMemory, { offset }: SizeCode, freed: readonly Address[]): number[] {
  const [one, other] = freed.map((payload) => payload - offset);
  if (one === undefined || other === undefined) return [];
  const leadsTo = (from: Address, to: Address) => memory.read32(from) >= to && memory.read32(from) < to + RECORD_BYTES;
  const places = Array.from({ length: (RECORD_BYTES - offset) / 4 }, (_, index) => offset + 4 * index);
  return places.filter((at) => leadsTo(one + at, other) || leadsTo(other + at, one));
}

/** The names are those of a struct of the student's that has pointers where the links are. */
function layoutsOf({ file: { debugInfo } }: HostedMachine, { offset }: SizeCode, links: readonly number[]) {
  const candidates = debugInfo.typeNames.flatMap((name) => {
    const type = debugInfo.type(name);
    if (type?.kind !== 'record' || type.size > RECORD_BYTES || links.length === 0) return [];
    const words = wordsOf(type, 0);
    const shift = words[0]?.type.kind === 'pointer' ? offset : 0;
    const isLink = ({ type: member }: Member) => member.kind === 'pointer' && member.target.kind !== 'integer';
    const hasLinks = links.every((at) => words.some((word) => shift + word.offset === at && isLink(word)));
    return hasLinks ? [{ type, words, shift }] : [];
  });
  const [best] = candidates.sort((a, b) => a.shift - b.shift || a.type.size - b.type.size);
  const unnamed = links.map((at): FieldLayout => ({ name: `link at +${at}`, offset: at, bytes: 4 }));
  const named =
    best?.words.map(({ name, offset: at, type }) => ({
      name,
      offset: at + best.shift,
      bytes: Math.min(type.size, 4) as FieldLayout['bytes'],
    })) ?? unnamed;
  const fields: FieldLayout[] = named[0]?.offset === 0 ? named : [{ name: 'header', offset: 0, bytes: 4 }, ...named];
  const layout = (own: readonly FieldLayout[], bytes: number): RecordLayout =>
    Object.freeze({ name: best?.type.name ?? 'block', bytes, fields: own, inRam: true });
  const header = fields.filter((field) => field.offset < offset);
  return {
    holeLayout: layout(fields, Math.max(offset, best ? best.shift + best.type.size : 4 + (links.at(-1) ?? 0))),
    headerLayout: layout(header, offset),
  };
}

/**
 * A record's numbers and pointers, one for each offset, including those of inner records.
 * A word of bit fields gets the name of its record.
 */
function wordsOf(record: RecordType, base: number, outer?: string): Member[] {
  const isWord = (type: CType) => type.kind === 'integer' || type.kind === 'pointer';
  const words = record.members().flatMap(({ name, type, offset, bits }): Member[] => {
    if (type.kind === 'record') return wordsOf(type, base + offset, name);
    return isWord(type) ? [{ name: bits ? (outer ?? 'header') : name, type, offset: base + offset }] : [];
  });
  return words.filter(({ offset }, index) => words.findIndex((word) => word.offset === offset) === index);
}
