import type { AddressSpace } from '../../model/snapshot';
import type { Address, ReadonlyMemory } from '../../machine/memory';
import type { Stub } from './gdb/stub';

/** How many bytes the stub gives in one answer. */
const CHUNK = 2048;

/** A stopped kernel's memory, for decoders that cannot wait. It is valid until the kernel runs again. */
export class Fetched implements ReadonlyMemory {
  private readonly chunks = new Map<Address, Buffer>();
  private readonly missed = new Set<Address>();

  constructor(
    private readonly stub: Stub,
    private readonly space: AddressSpace = 'virtual',
  ) {}

  /** Runs `decoder` again and again, fetching what it missed, until it has missed nothing. */
  async decode<Result>(decoder: (memory: ReadonlyMemory) => Result): Promise<Result> {
    for (;;) {
      const result = decoder(this);
      const missed = [...this.missed];
      if (missed.length === 0) return result;
      this.missed.clear();
      for (const start of missed) this.chunks.set(start, await this.stub.readAvailable(start, CHUNK, this.space));
    }
  }

  word(address: Address): Promise<number> {
    return this.decode((memory) => memory.read32(address));
  }

  covers(address: Address, length: number): boolean {
    for (let start = address - (address % CHUNK); start < address + length; start += CHUNK) {
      if ((this.chunk(start)?.length ?? CHUNK) < CHUNK) return false;
    }
    return address >= 0;
  }

  read8(address: Address): number {
    return this.chunk(address - (address % CHUNK))?.[address % CHUNK] ?? 0;
  }

  read16(address: Address): number {
    return this.read8(address) | (this.read8(address + 1) << 8);
  }

  read32(address: Address): number {
    return (this.read16(address) | (this.read16(address + 2) << 16)) >>> 0;
  }

  private chunk(start: Address): Buffer | undefined {
    const chunk = this.chunks.get(start);
    if (!chunk) this.missed.add(start);
    return chunk;
  }
}
