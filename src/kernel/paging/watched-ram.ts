import type { Address } from '../../machine/memory';
import { Ram } from '../../machine/ram';

/** RAM that notices when a lab or the debugger writes to the bitmaps. */
export class WatchedRam extends Ram {
  /** Counts those writes. It never decreases, even when the machine goes back to a checkpoint. */
  edits = 0;

  constructor(
    size: number,
    private readonly watchedStart = 0,
    private readonly watchedEnd = 0,
  ) {
    super(size);
  }

  /** For the writes of `Bitmap` itself, which do not count as edits. */
  fillUnwatched(address: Address, byte: number, length: number): void {
    super.fill(address, byte, length);
  }

  override write32(address: Address, value: number): void {
    this.notice(address, 4);
    super.write32(address, value);
  }

  override write(address: Address, data: Uint8Array): void {
    this.notice(address, data.length);
    super.write(address, data);
  }

  override fill(address: Address, byte: number, length: number): void {
    this.notice(address, length);
    super.fill(address, byte, length);
  }

  override copy(to: Address, from: Address, length: number): void {
    this.notice(to, length);
    super.copy(to, from, length);
  }

  private notice(address: Address, length: number): void {
    if (address < this.watchedEnd && this.watchedStart < address + length) this.edits++;
  }
}
