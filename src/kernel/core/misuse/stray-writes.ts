import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Damage } from '../../../model/allocator-state';
import type { Address } from '../../../machine/memory';
import { Refusal } from '../context';
import { nameBytes, nameSite } from './naming';

type Write = NonNullable<Damage['write']>;

const REMEMBERED = 1024;

/** The lab's latest writes that may have hit one structure's records, so that damage can be traced to its cause. */
export class StrayWrites {
  private readonly writes: Write[] = [];

  add(write: Write): void {
    if (this.writes.length === REMEMBERED) this.writes.shift();
    this.writes.push(Object.freeze(write));
  }

  /** The latest write that touched `start` to `end`. */
  over(start: Address, end: Address): Write | undefined {
    return this.writes.findLast(({ address, length }) => address < end && start < address + length);
  }
}

/** The refusal of a call that met damage in the structure called `name`. */
export function corruptChain(name: string, { message, write }: Damage): Refusal {
  const what = t('{0} is damaged: {1}', name, message);
  if (!write) return new Refusal('corrupt-chain', what);
  const { length, address, site } = write;
  return new Refusal(
    'corrupt-chain',
    t('{0}; the cause is the write of {1} to {2} at {3}', what, nameBytes(length), hex(address), nameSite(site)),
  );
}
