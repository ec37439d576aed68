import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import type { Ram } from '../../machine/ram';
import { Refusal } from '../core/context';
import type { Observer } from '../core/decision';
import * as story from './probe-story';

/** Together, the two patterns set and clear every bit. */
const PATTERN = 0xaa55;
const INVERSE = 0x55aa;
const SMALLEST_GRAIN = 2;

/** memTest: how many bytes from `start` on are good, judged by the first and last two bytes of each grain. */
export function probe(ram: Ram, start: Address, wantedGrain: number, observer?: Observer): number {
  if (start < 0) throw new Refusal('invalid-argument', t('the probe cannot start at the negative address {0}', start));
  const grain = Math.max(SMALLEST_GRAIN, wantedGrain);
  let address = start;
  while (works(ram, address) && works(ram, address + grain - 2)) {
    if (address === start) observer?.(story.firstGrain(start, grain));
    address += grain;
    // RAM without a dead byte cannot fail, so millions of grains pass at once.
    address += Math.floor((ram.goodUntil(address) - address) / grain) * grain;
  }
  if (address > start) observer?.(story.goodGrains(start, grain, address));
  observer?.(story.badGrain(start, grain, address, !ram.covers(address, grain)));
  return address - start;
}

function works(ram: Ram, address: Address): boolean {
  return ram.keeps16(address, PATTERN) && ram.keeps16(address, INVERSE);
}
