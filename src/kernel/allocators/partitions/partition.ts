import { hex } from '../../../base/format';
import { groupsOf } from '../../../base/grouped-list';
import { t } from '../../../base/messages';
import type { AllocatorKind, AllocatorState, Block, Damage, Hole } from '../../../model/allocator-state';
import { changedField, WORD, type Decoded } from '../../../decode/records';
import type { Address, Memory, ReadonlyMemory } from '../../../machine/memory';
import { BaseAllocator } from '../../core/base-allocator';
import type { Kernel } from '../../core/kernel';
import { nameAllocator } from '../../core/misuse/naming';
import { corruptChain, StrayWrites } from '../../core/misuse/stray-writes';
import { changedHeader, holeOverBlock } from './damage';
import { claimRegion } from './region';
import { walkLines } from './walk-lines';

/** An allocator whose records lie in RAM, beginning with its handle at `start`. A lab can damage them. */
export abstract class Partition extends BaseAllocator {
  readonly strayWrites = new StrayWrites();
  protected readonly memory: Memory;

  constructor(
    protected readonly kernel: Kernel,
    kind: AllocatorKind,
    start: Address,
    size: number,
  ) {
    super(kernel, kind, start, size, true);
    this.memory = kernel.memory;
  }

  /** Gives back the block that was handed out as `address`, and returns 1. */
  abstract free(address: Address): 1;

  /** Prints the records as USTC's WalkByAddr does, up to any damage. */
  walk(): void {
    const decoded = this.inspect(this.memory);
    for (const line of this.lines(decoded)) this.context.print(line);
    if (decoded.damage) this.refuse(decoded);
  }

  holes(): Hole[] {
    const decoded = this.inspect(this.kernel.view);
    if (decoded.damage) this.refuse(decoded);
    return decoded.holes;
  }

  describe(): AllocatorState {
    const decoded = this.inspect(this.kernel.view);
    const state = this.stateWith(decoded.holes);
    const damage = decoded.damage ?? this.headerDamage(groupsOf(state.blocks));
    return { ...decoded, ...state, damage: damage && this.blame(damage, decoded) };
  }

  /** Ends a call that found an impossible record. The decoder supplies the message. */
  refuse(decoded = this.inspect(this.kernel.view)): never {
    const damage = decoded.damage ?? {
      address: this.start,
      length: 0,
      message: t('its records at {0} are not valid', hex(this.start)),
    };
    throw corruptChain(nameAllocator(this), this.blame(damage, decoded));
  }

  /** What the bytes say. */
  protected abstract decode(memory: ReadonlyMemory): Decoded;

  /** What the handle's first fields, those that never change, must hold. */
  protected abstract handleWords(): number[];

  /** What the first word of a live block must hold, where blocks have headers. */
  protected headerWord?(block: Block): number;

  protected lines(decoded: Decoded): string[] {
    return walkLines(decoded);
  }

  /** Ends a call that found this block's header overwritten. */
  protected refuseHeader(block: Block): never {
    return this.refuse({ holes: [], damage: this.headerDamage([[block]]) });
  }

  /** Takes the region over, ending any partition that was there. */
  protected register(): void {
    claimRegion(this.kernel, this.start, this.size);
    this.allocators.add(this);
  }

  /** Refuses the call if it would treat bytes of a live block as free, or write to them. */
  protected requireUnused(start: Address, end: Address): void {
    if (this.blocks.liveWithin(start, end)) this.refuse();
  }

  /** If a lab has write-protected the page of one of these records, this faults now and not between two writes. */
  protected requireWritable(one: Address, two: Address, three: Address): void {
    const { kernel } = this;
    if (kernel.name === 'flat') return;
    for (const record of [one, two, three]) kernel.demand(record, Math.min(2 * WORD, this.end - record), 'write');
  }

  /** The records up to the first one that contradicts the live blocks, if there is such a record. */
  protected contradiction(decoded: Decoded): Decoded | undefined {
    return holeOverBlock(decoded, this.blocks);
  }

  /** What the bytes say, as far as they agree with the live blocks. */
  protected inspect(memory: ReadonlyMemory): Decoded {
    const decoded = this.decode(memory);
    const damage = decoded.handle && changedField(decoded.handle, this.handleWords());
    return damage ? { ...decoded, damage } : (this.contradiction(decoded) ?? decoded);
  }

  private headerDamage(groups: readonly (readonly Block[])[]): Damage | undefined {
    return this.headerWord && changedHeader(this.kernel.view, groups, this.headerWord.bind(this));
  }

  /** The cause is a write to the bad field, or else to the record that led there. */
  private blame(damage: Damage, { handle, holes, holeLayout }: Decoded): Damage {
    const last = holes[holes.length - 1];
    const [from, bytes] = last ? [last.start, holeLayout?.bytes] : [this.start, handle?.layout.bytes];
    const write =
      this.strayWrites.over(damage.address, damage.address + damage.length) ??
      this.strayWrites.over(from, from + (bytes ?? 0));
    return write ? { ...damage, write } : damage;
  }
}
