import type { Focus } from '../../model/snapshot';
import type { Address } from '../../machine/memory';

/** The handle, hole or block of `allocator` that holds `address`. */
export function node(allocator: { readonly id: string }, address: Address): Focus {
  return { kind: 'node', allocator: allocator.id, address };
}
