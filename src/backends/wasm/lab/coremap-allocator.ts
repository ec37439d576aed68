/** A student's coremap as a lab sees it. Its addresses count from the lab's `base`, if the lab gives one. */
import { t } from '../../../base/messages';
import { requireFreeable } from '../../../kernel/allocators/coremap/checks';
import { BaseAllocator } from '../../../kernel/core/base-allocator';
import { Refusal } from '../../../kernel/core/context';
import { doubleFree } from '../../../kernel/core/misuse/bad-free';
import { nameBlock } from '../../../kernel/core/misuse/naming';
import { noRoomForBytes } from '../../../kernel/core/out-of-memory';
import { requireExactAddresses, requirePositive } from '../../../kernel/core/sizes';
import type { Address } from '../../../machine/memory';
import type { AllocatorState, Damage, Hole } from '../../../model/allocator-state';
import { KernelBug } from '../../../runtime/targets/target';
import { InputError } from '../../../base/input-error';
import { type Entry, readField } from '../../../student-code/coremap/free-table';
import { holeAround, without } from '../../../student-code/coremap/holes';
import { type CoremapBreach, describeLink, type WatchedCoremap } from '../../../student-code/coremap/watched-coremap';
import { word } from '../../../student-code/lab/lookups';
import type { WriteGuard } from '../monitor';
import type { Surroundings } from './source-lab';

const ROVER_NAME = /rover|cur|now/i;

export class CoremapAllocator extends BaseAllocator {
  /** What turns an address of the student's into the lab's. */
  private readonly shift: number;
  private isInCall = false;

  constructor(
    private readonly surroundings: Surroundings,
    private readonly watched: WatchedCoremap,
    base: Address | undefined,
  ) {
    const [{ start, size } = watched.coremap.region] = watched.holes;
    requireExactAddresses(base ?? start, size);
    super(surroundings.kernel, 'coremap', base ?? start, size, base === undefined && watched.coremap.isInMemory);
    this.shift = this.start - start;
    this.allocators.add(this);
  }

  get hasTable(): boolean {
    return this.watched.coremap.habits.hasTable;
  }

  /** Undefined if it finds no room. */
  allocate(size: number): Address | undefined {
    const { watched } = this;
    requirePositive(size);
    const result = this.call('allocate', watched.coremap.allocateCall(word(size)));
    const { address, breach } = watched.allocated(size, result);
    this.requireSound(`lmalloc(${size})`, breach, result);
    if (address !== undefined)
      return this.handOut(address + this.shift, size, address + this.shift, address + this.shift + size);
    this.outOfMemory(
      this.hasTable
        ? noRoomForBytes(this.holes(), size, size, String)
        : t('the allocator finds no room for {0} {0|byte|bytes}', size),
    );
    return undefined;
  }

  /** A bad free is the lab's mistake, so the student's code never sees it. */
  free(size: number, address: Address): void {
    const { watched } = this;
    const [own, end] = [address - this.shift, address + size];
    requireFreeable(this, address, size);
    if (without([{ start: own, size }], watched.holes)[0]?.size !== size) throw doubleFree(this, address, end, String);
    for (const block of this.blocks.within(address, end)) {
      if (!block.freedAt) this.takeBack(block, Math.max(block.start, address), Math.min(block.end, end));
    }
    this.call('free', watched.coremap.freeCall(size, own));
    this.requireSound(`lfree(${size}, ${address})`, watched.freed(size, own), 0);
  }

  holes(): Hole[] {
    if (!this.hasTable) throw new InputError(this.note());
    const { holes, damage } = this.decode();
    if (damage) throw new Refusal('corrupt-chain', damage.message);
    return holes;
  }

  note(): string {
    return t('This allocator has no free table that can be read, so only its blocks are shown.');
  }

  describe(): AllocatorState {
    const { holes, ...decoded } = this.decode();
    const holeLayout = this.watched.coremap.roots[0]?.shape.layout;
    return { ...this.stateWith(holes), ...decoded, holeLayout, areHolesUnknown: !this.hasTable };
  }

  /** What printFree prints, under the student's own names. */
  tableLines(): string[] {
    const [holes, { rover }] = [this.holes(), this.decode()];
    const { layout, address, size } = this.watched.coremap.roots[0]?.shape ?? {};
    const line = (hole: Hole) =>
      `${layout?.name ?? ''}(${address?.name ?? ''}=${hole.start}, ${size?.name ?? ''}=${hole.size})`;
    const lines = holes.map((hole) => line(hole) + (hole.start === rover ? ' <- rover' : ''));
    return lines.length > 0 ? lines : [t('the free table is empty')];
  }

  /** As on the emulator, a ring is listed from its rover. */
  private decode(): { holes: Hole[]; rover?: Address; damage?: Damage; isOpenList?: boolean } {
    const { coremap } = this.watched;
    const { ram } = coremap.machine;
    const { entries = [], badLink } = coremap.table() ?? {};
    const { shape } = coremap.roots[0] ?? {};
    if (!shape) return { holes: [] };
    const inside = entries.filter(({ start, size }) => holeAround([this], start + this.shift, size));
    const holeOf = ({ record, start, size }: Entry): Hole => ({
      start: start + this.shift,
      size,
      values: shape.layout.fields.map(
        (field) => readField(ram, record, field) + (field.name === shape.address.name ? this.shift : 0),
      ),
    });
    const pointer = coremap.roots.find(({ name, holds }) => holds === 'pointer' && ROVER_NAME.test(name));
    const at = inside.findIndex(({ record }) => pointer && record === ram.read32(pointer.address));
    const last = entries.at(-1);
    const isOpenList = !shape.next || !last || readField(ram, last.record, shape.next) === 0;
    const ordered = isOpenList || at < 0 ? inside : [...inside.slice(at), ...inside.slice(0, at)];
    // In the middle of a call the links may not agree yet. An empty table may be marked only by a count.
    const isBroken = badLink && !this.isInCall && entries.length < this.watched.holes.length;
    const damage = isBroken ? { address: badLink.address, length: 4, message: describeLink(badLink) } : undefined;
    const rover = inside[at];
    return { holes: ordered.map(holeOf), rover: rover && rover.start + this.shift, damage, isOpenList };
  }

  private call(role: 'allocate' | 'free', code: { address: Address; args: readonly number[] }): number {
    const { signatures, habits } = this.watched.coremap;
    const ignoresResult = role === 'free' || habits.gives === 'nothing';
    this.isInCall = true;
    const result = this.surroundings.caller.call({
      name: signatures[role].function.name,
      ...code,
      guard: this.guard,
      ignoresResult,
    });
    this.isInCall = false;
    return result;
  }

  private readonly guard: WriteGuard = (address, length) => {
    const block = this.blocks.liveWithin(address + this.shift, address + this.shift + length);
    return block && t('that is inside {0}, which is still in use', nameBlock(block, String));
  };

  private requireSound(call: string, breach: CoremapBreach | undefined, result: number): void {
    if (breach)
      throw new KernelBug(
        breach.kind,
        this.watched.describe(call, breach, result, (address) => String(address + this.shift)),
      );
  }
}
