/** A copy of a booted kernel's memory. It is kept in the video card, so that all of the RAM stays the kernel's. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { type Address, PAGE_SIZE } from '../../../machine/memory';
import type { Range } from '../../../student-code/machine';
import { readMappings } from '../../../student-code/whole-machine';
import type { Stub } from '../gdb/stub';
import type { KernelFile } from '../kernel-file';
import { type Caller, isPaging } from './caller';
import { LOW_ROOM, ROUTINES } from './service-area';

const MiB = 1024 * 1024;
/** The card has 16 MiB, and text and the VGA's graphics use the start. */
const IN_CARD: Range = { start: MiB, size: 15 * MiB };
const PCI_SLOTS = 32;
const DISPLAY_CLASS = 3;
const HEAP_HEAD = 64 * 1024;
const MOST_MAPPED_FRAMES = 256;

export class SavedState {
  private constructor(
    private readonly caller: Caller,
    private readonly copies: readonly (Range & { readonly backup: Address })[],
    private readonly cr0: number,
  ) {}

  /** `ranges` are physical. Whatever does not fit in the card is left out. */
  static async of(stub: Stub, caller: Caller, ranges: readonly Range[]): Promise<SavedState> {
    const { cr0 = 0x11 } = await stub.registers();
    const first = (await findCard(caller)) + IN_CARD.start;
    let used = 0;
    const copies = ranges.map(({ start, size: wanted }) => {
      const size = Math.min(wanted, IN_CARD.size - used) & ~3;
      used += size;
      return { start, size, backup: first + used - size };
    });
    for (const { start, size, backup } of copies) await caller.serve(ROUTINES.copy, backup, start, size / 4, cr0);
    return new SavedState(caller, copies, cr0);
  }

  /** It also empties the TLB. False if the machine is too damaged for this. */
  async restore(): Promise<boolean> {
    for (const { start, size, backup } of this.copies) {
      const outcome = await this.caller.call(ROUTINES.copy, [start, backup, size / 4, this.cr0], { patienceMs: 2000 });
      if (outcome.kind !== 'returned') return false;
    }
    return true;
  }
}

/** Page 0, the kernel's code and variables, and the start of its heap. */
export function kernelRanges({ segments }: KernelFile, ram: number): Range[] {
  // The linker may put notes far outside RAM.
  const loaded = segments.filter(({ physicalAddress }) => physicalAddress < ram);
  const start = loaded.reduce((lowest, { physicalAddress }) => Math.min(lowest, physicalAddress), MiB) & ~3;
  const last = loaded.reduce((highest, { physicalAddress, size }) => Math.max(highest, physicalAddress + size), start);
  const end = Math.min(last + HEAP_HEAD, last <= LOW_ROOM.start ? LOW_ROOM.start : ram);
  return [
    { start: 0, size: PAGE_SIZE },
    { start, size: end - start },
  ];
}

/** Also what the page functions keep outside the kernel: bitmaps in low memory, page tables, and mapped pages. */
export async function pagingRanges(stub: Stub, kernel: KernelFile, ram: number): Promise<Range[]> {
  const high = kernelRanges(kernel, ram).filter(({ start, size }) => start + size > LOW_ROOM.start);
  const ranges: Range[] = [{ start: 0, size: LOW_ROOM.start }, ...high];
  const registers = await stub.registers();
  if (!isPaging(registers)) return ranges;
  const { tables, frames } = await readMappings({ read: stub.readAvailable.bind(stub) }, registers.cr3 ?? 0);
  const isHigh = (frame: Address) => frame >= MiB && frame < ram;
  const mapped = [...frames.values()].filter(isHigh);
  const kept = new Set([...tables].filter(isHigh).concat(mapped.length > MOST_MAPPED_FRAMES ? [] : mapped));
  for (const start of [...kept].sort((a, b) => a - b)) {
    const last = ranges.at(-1);
    if (last && last.start + last.size === start) ranges.splice(-1, 1, { ...last, size: last.size + PAGE_SIZE });
    else ranges.push({ start, size: PAGE_SIZE });
  }
  return ranges;
}

/** The physical address of the video card's memory. */
async function findCard(caller: Caller): Promise<Address> {
  for (let slot = 0; slot < PCI_SLOTS; slot++) {
    const read = (register: number) => caller.serve(ROUTINES.readPci, 0x8000_0000 + (slot << 11) + register);
    if ((await read(0x08)) >>> 24 === DISPLAY_CLASS) return ((await read(0x10)) & ~0xf) >>> 0;
  }
  throw new InputError(t("this QEMU has no standard video card, and Memory Lab needs that card's memory"));
}
