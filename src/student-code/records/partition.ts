import { andThen, type Awaitable } from '../../base/awaitable';
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { AllocatorState, Hole, RecordLayout } from '../../model/allocator-state';
import type { Decoded } from '../../decode/records';
import { BaseAllocator, type Host } from '../../kernel/core/base-allocator';
import { BOOT_SITE } from '../../kernel/core/context';
import { nameAllocator, nameBlock } from '../../kernel/core/misuse/naming';
import type { Address, ReadonlyMemory } from '../../machine/memory';
import type { MemoryView } from '../machine';

interface Extent {
  readonly start: Address;
  readonly end: Address;
}

/** How to read one partition's bytes. */
export interface Reader {
  /** Where its blocks begin. */
  readonly first: Address;
  readonly header: number;
  readonly headerLayout?: RecordLayout;
  decode(memory: ReadonlyMemory): Decoded;
  /** The length of the used block at `start`, if the bytes tell it. */
  lengthAt(memory: ReadonlyMemory, start: Address): number | undefined;
}

export interface Shape {
  readonly kind: 'dPartition' | 'eFPartition';
  readonly handle: Address;
  readonly start: Address;
  readonly size: number;
  /** What each allocation from an eFPartition asks for. */
  readonly perSize?: number;
  /** Absent where the kernel's layout could not be learnt. */
  readonly reader: Reader | undefined;
}

const MOST_FOUND = 100_000;

/** A partition that a student's code manages: our shadow records of its blocks, and what its bytes said when they were last read. */
export class RealPartition extends BaseAllocator {
  private lastRead: Decoded = { holes: [] };

  constructor(
    host: Host,
    readonly shape: Shape,
    /** Memory that can be read at any time. With it, nothing needs a `read` first. */
    private readonly ram?: ReadonlyMemory,
  ) {
    super(host, shape.kind, shape.start, shape.size, true);
  }

  holds(address: Address): boolean {
    return address >= this.start && address < this.end;
  }

  get decoded(): Decoded {
    return (this.ram && this.shape.reader?.decode(this.ram)) ?? this.lastRead;
  }

  read(memory: MemoryView): Awaitable<void> {
    const { reader } = this.shape;
    if (!reader || this.ram) return undefined;
    return andThen(
      memory.decode((bytes) => reader.decode(bytes)),
      (decoded) => void (this.lastRead = decoded),
    );
  }

  holes(): Hole[] {
    return this.decoded.holes;
  }

  describe(): AllocatorState {
    const { decoded } = this;
    const { holes, ...state } = this.stateWith(decoded.holes);
    const statistics = { ...state.statistics, visited: undefined };
    const { reader } = this.shape;
    return { ...state, ...decoded, holes, statistics, headerLayout: reader?.headerLayout, areHolesUnknown: !reader };
  }

  /** What is wrong with the kernel handing out these bytes, if anything is. */
  objection(address: Address, size: number): string | undefined {
    if (address < this.start || address + size > this.end) {
      const range = [hex(this.start), hex(this.end)];
      return t(
        'the kernel handed out {0} {0|byte|bytes} at {1}, outside {2} ({3} to {4})',
        size,
        hex(address),
        nameAllocator(this),
        ...range,
      );
    }
    const other = this.blocks
      .within(address, address + size)
      .find((block) => !block.freedAt && block.address < address + size && address < block.address + block.size);
    return (
      other &&
      t(
        'the kernel handed out {0} {0|byte|bytes} at {1}, which {0|overlaps|overlap} {2}',
        size,
        hex(address),
        nameBlock(other),
      )
    );
  }

  /** Notes that the kernel has just handed out `address`. */
  served(memory: MemoryView, address: Address, size: number): Awaitable<Address> {
    const { reader } = this.shape;
    const start = address - (reader?.header ?? 0);
    const payloadEnd = address + Math.max(size, 1);
    return andThen(
      memory.decode((bytes) => start + (reader?.lengthAt(bytes, start) ?? 0)),
      (told) => {
        const limit = this.blocks.liveWithin(payloadEnd, told)?.start ?? this.end;
        return this.handOut(address, size, start, Math.max(payloadEnd, Math.min(told, limit)));
      },
    );
  }

  /** Notes a request that the kernel refused. */
  refused(message: string): 0 {
    return this.outOfMemory(message);
  }

  /** Refuses anything but a live block as a double or an invalid free. */
  requireLive(address: Address): void {
    this.liveBlock(address);
  }

  /** Notes that the kernel was given `address` back. */
  returned(address: Address): void {
    const block = this.blocks.at(address);
    if (block?.address === address && !block.freedAt) this.takeBack(block);
  }

  /** After `read`: makes the shadow records agree with the bytes, for calls that we have not seen. */
  async reconcile(memory: MemoryView): Promise<void> {
    const { reader } = this.shape;
    if (!reader || this.decoded.damage) return;
    const children = this.allocators.all.filter((other) => this.allocators.parentOf(other) === this);
    for (const { start, size } of this.holes()) {
      for (const child of children)
        if (child.start >= start && child.start < start + size) this.allocators.remove(child);
      for (const block of this.blocks.within(start, start + size)) {
        if (!block.freedAt && block.address >= start && block.address < start + size) this.takeBack(block);
      }
    }
    let from = reader.first;
    for (const hole of [...this.holes().toSorted((a, b) => a.start - b.start), { start: this.end, size: 0 }]) {
      for (const { start, end } of await usedBlocks(reader, memory, from, hole.start)) {
        if (this.blocks.liveWithin(start, end)) continue;
        const address = start + reader.header;
        this.blocks.add({ address, size: end - address, start, end, site: BOOT_SITE, call: 0 });
      }
      from = hole.start + hole.size;
    }
  }

  protected override overhead(): number {
    return (this.shape.reader?.first ?? this.start) - this.start;
  }
}

/** The blocks between two holes, by their lengths. None, unless they fill that space. */
async function usedBlocks(reader: Reader, memory: MemoryView, from: Address, to: Address): Promise<Extent[]> {
  const found: Extent[] = [];
  let start = from;
  // A kernel that aligns its holes may leave a few bytes at the end.
  while (start + reader.header < to && found.length < MOST_FOUND) {
    const length = await memory.decode((bytes) => reader.lengthAt(bytes, start));
    if (length === undefined || length < Math.max(1, reader.header) || start + length > to) return [];
    found.push({ start, end: start + length });
    start += length;
  }
  return found;
}
