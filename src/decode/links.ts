import { hex } from '../base/format';
import { t } from '../base/messages';
import type { Address } from '../machine/memory';
import type { Damage, Hole } from '../model/allocator-state';
import { damagedWord, type Region } from './records';

/** Judges the links of one walk along a chain, so that it ends whatever the bytes are. */
export class LinkCheck {
  /** A sorted chain does not need this: its links must lead to higher addresses. */
  private readonly seen: Set<Address> | undefined;

  constructor(
    private readonly region: Region,
    private readonly nodeBytes: number,
    sorted: boolean,
  ) {
    this.seen = sorted ? undefined : new Set();
  }

  /** What is wrong with the word at `link` leading to `node`, after `holes` have been walked. */
  fault(link: Address, node: Address, holes: readonly Hole[]): Damage | undefined {
    const { first, end } = this.region;
    if (node < first || node + this.nodeBytes > end) {
      const message = t(
        'the link at {0} leads to {1}, outside the blocks ({2} to {3})',
        hex(link),
        hex(node),
        hex(first),
        hex(end),
      );
      return damagedWord(link, message);
    }
    if (this.seen) {
      if (this.seen.has(node)) return cycle(link, node);
      this.seen.add(node);
      return undefined;
    }
    const last = holes[holes.length - 1];
    if (!last || node >= last.start + last.size) return undefined;
    if (holes.some(({ start }) => start === node)) return cycle(link, node);
    const message =
      node < last.start
        ? t('the link at {0} leads back to {1}, but the chain is sorted by address', hex(link), hex(node))
        : t(
            'the link at {0} leads to {1}, inside its own hole of {2} {2|byte|bytes}',
            hex(link),
            hex(node),
            hex(last.size),
          );
    return damagedWord(link, message);
  }
}

function cycle(link: Address, node: Address): Damage {
  return damagedWord(link, t('the link at {0} leads back to {1}, which makes a cycle', hex(link), hex(node)));
}
