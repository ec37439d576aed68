import { firstWhere } from '../../../base/search';
import type { Address } from '../../../machine/memory';

/** The free blocks of one size. They are kept highest first, so that the lowest comes off the end. */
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

  /** Where `address` is, or belongs. */
  private indexOf(address: Address): number {
    return firstWhere(this.addresses, (each) => each <= address);
  }
}
