import type { AllocatorState } from '../inspect/allocator-state';
import type { Address } from '../machine/memory';
import type { Allocator } from './allocator';

/** The allocators that are alive on one machine, parents before their children. */
export class Registry {
  private members: Allocator[] = [];
  private readonly parents = new Map<Allocator, Allocator>();

  get all(): readonly Allocator[] {
    return this.members;
  }

  /** Registers an allocator, as a child of the innermost one that has handed out its first byte. */
  add(allocator: Allocator): void {
    const holds = (other: Allocator): boolean => {
      const block = other.addressable ? other.blocks.at(allocator.start) : undefined;
      return block !== undefined && !block.freedAt;
    };
    const parent = allocator.addressable ? this.members.findLast(holds) : undefined;
    if (parent) this.parents.set(allocator, parent);
    this.members.push(allocator);
  }

  byId(id: string): Allocator | undefined {
    return this.members.find((allocator) => allocator.id === id);
  }

  /** `owner` took back `start` to `end`: the allocators that lived there end, with their own children. */
  released(owner: Allocator, start: Address, end: Address): void {
    if (this.parents.size === 0) return;
    for (const [child, parent] of this.parents) {
      if (parent !== owner || child.start >= end || child.start + child.size <= start) continue;
      this.parents.delete(child);
      this.members = this.members.filter((member) => member !== child);
      this.released(child, child.start, child.start + child.size);
    }
  }

  describe(): AllocatorState[] {
    return this.members.flatMap((allocator) => {
      const state = allocator.describe?.();
      return state ? [{ ...state, parent: this.parents.get(allocator)?.id }] : [];
    });
  }
}
