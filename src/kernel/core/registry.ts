import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { AllocatorState } from '../../model/allocator-state';
import type { Address } from '../../machine/memory';
import type { Allocator } from './allocator';

const MOST_ALLOCATORS = 10_000;

/** The allocators that are alive on one machine, parents before their children. */
export class Registry {
  private members: Allocator[] = [];
  private readonly parents = new Map<Allocator, Allocator>();
  private readonly children = new Map<Allocator, Allocator[]>();
  private serial = 0;

  get all(): readonly Allocator[] {
    return this.members;
  }

  /** An id that no allocator of this machine has had. */
  newId(kind: string): string {
    return `${kind}-${++this.serial}`;
  }

  /** Registers an allocator, as a child of the innermost one that has handed out its first byte. */
  add(allocator: Allocator): void {
    if (this.members.length >= MOST_ALLOCATORS) {
      throw new InputError(t('a machine may have at most {0} {0|allocator|allocators}', MOST_ALLOCATORS));
    }
    const parent = allocator.addressable ? this.owner(allocator.start) : undefined;
    if (parent) {
      this.parents.set(allocator, parent);
      this.children.set(parent, [...(this.children.get(parent) ?? []), allocator]);
    }
    this.members.push(allocator);
  }

  /** Ends an allocator, and those that live in it. */
  remove(allocator: Allocator): void {
    for (const child of this.children.get(allocator) ?? []) this.remove(child);
    const parent = this.parents.get(allocator);
    if (parent) this.children.set(parent, without(this.children.get(parent) ?? [], allocator));
    this.parents.delete(allocator);
    this.children.delete(allocator);
    this.members = without(this.members, allocator);
  }

  byId(id: string): Allocator | undefined {
    return this.members.findLast((allocator) => allocator.id === id);
  }

  parentOf(allocator: Allocator): Allocator | undefined {
    return this.parents.get(allocator);
  }

  /** The innermost allocator that has handed out this byte of the lab's memory. */
  owner(address: Address): Allocator | undefined {
    return this.members.findLast((member) => member.addressable && member.blocks.liveWithin(address, address + 1));
  }

  /** `owner` took back `start` to `end`: the allocators that lived there end, with their own children. */
  released(owner: Allocator, start: Address, end: Address): void {
    if (this.parents.size === 0) return;
    for (const child of this.children.get(owner) ?? []) if (overlaps(child, start, end)) this.remove(child);
  }

  describe(): AllocatorState[] {
    return this.members.flatMap((allocator) => {
      const state = allocator.describe?.();
      return state ? [{ ...state, parent: this.parents.get(allocator)?.id }] : [];
    });
  }
}

export function overlaps(allocator: Allocator, start: Address, end: Address): boolean {
  return allocator.start < end && start < allocator.start + allocator.size;
}

function without(allocators: readonly Allocator[], unwanted: Allocator): Allocator[] {
  return allocators.filter((allocator) => allocator !== unwanted);
}
