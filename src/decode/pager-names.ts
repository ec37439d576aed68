/** What the Frames view and its picture call pages and frames. */
import type { PagerState } from '../model/paging-state';
import type { Snapshot } from '../model/snapshot';
import { writerFor } from '../translation/textbook-scheme';

type Writer = (value: number) => string;

/** Writes a page by its name in the trace, or in the number format of its problem, or else with `usual`. */
export function pageNamer({ mmu, pager }: Snapshot, inHex: boolean, usual: Writer): Writer {
  if (mmu) return writerFor(mmu.scheme, inHex);
  const named = pager?.frames.flatMap(({ page, name }) => (name === undefined ? [] : [[page, name] as const]));
  const names = new Map(named);
  return (page) => names.get(page) ?? usual(page);
}

export const frameNumberWriter = ({ mmu }: Snapshot, inHex: boolean): Writer =>
  mmu ? writerFor(mmu.scheme, inHex) : String;

/** Gives a frame's name from its index. */
export function frameNamer(snapshot: Snapshot, inHex: boolean): Writer {
  const numbers = snapshot.pager?.numbers;
  if (!numbers) return String;
  const write = frameNumberWriter(snapshot, inHex);
  return (index) => (numbers[index] === undefined ? '…' : write(numbers[index]));
}

export const tlbSetCount = ({ tlbShape }: PagerState): number =>
  tlbShape?.entries ? tlbShape.entries / tlbShape.ways : 1;
