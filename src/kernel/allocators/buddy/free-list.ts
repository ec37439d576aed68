import { firstWhere } from '../../../base/search';
import type { Address } from '../../../machine/memory';

/** The free blocks of one size. They are kept highest first, so the lowest is cheap to remove from the end. */
export class FreeList {
  readonly addresses: Address[] = [];

  constructor(readonly size: number) {}

  lowest(): Address | undefined {
    return this.addresses.at(-1);
  }

  has(address: Address): boolean {
    return this.addresses[this.indexOf(address)] === address;
  }

  add(address: Address): void {
    this.addresses.splice(this.indexOf(address), 0, address);
  }

  remove(address: Address): void {
    this.addresses.splice(this.indexOf(address), 1);
  }

  /** The index of `address` in the list, or the index at which to insert it. */
  private indexOf(address: Address): number {
    return firstWhere(this.addresses, (each) => each <= address);
  }
}
