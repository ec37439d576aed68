import type { Address } from '../../../machine/memory';
import type { Stub } from '../gdb/stub';

/** The breakpoints that a debugger has left on a stub. The stub's other breakpoints are not touched. */
export class Armed {
  private addresses = new Set<Address>();

  constructor(readonly stub: Stub) {}

  has(address: Address): boolean {
    return this.addresses.has(address);
  }

  /** The stub serves requests in order, so whatever is asked of it next comes after all of these. */
  async only(addresses: readonly Address[]): Promise<void> {
    const [old, wanted] = [this.addresses, new Set(addresses)];
    this.addresses = wanted;
    const changed = [...old, ...wanted].filter((address) => old.has(address) !== wanted.has(address));
    await Promise.all(changed.map((address) => this.stub.setBreakpoint(address, wanted.has(address))));
  }
}
