/** What Step Into and --explain say about the probe. Its thousands of good grains are reported as one step. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import { decision, listing, type Decision } from '../core/decision';

const PROBE = listing('memTest', [
  'memTest(start, grain) {',
  '  if (grain < 2) grain = 2;',
  ['good', '  for (address = start; ; address += grain) {'],
  ['test', '    write 0xAA55 and 0x55AA to its first and last two bytes, read them back, restore;'],
  ['bad', '    if (one of them came back wrong) break;'],
  '  }',
  '  return { start, address - start };',
  '}',
]);

export function firstGrain(start: Address, grain: number): Decision {
  const say = () => t('the grain at {0} stores both test patterns correctly: next', hex(start));
  return decision(PROBE, 'test', say, { start, grain, address: start });
}

export function goodGrains(start: Address, grain: number, address: Address): Decision {
  const say = () => t('all grains below {0} are good too, {1} in total', hex(address), (address - start) / grain);
  return decision(PROBE, 'good', say, { start, grain, address });
}

export function badGrain(start: Address, grain: number, address: Address, pastRam: boolean): Decision {
  const size = address - start;
  const say = () =>
    pastRam
      ? t('the grain at {0} reaches past the end of RAM: {1} {1|byte is|bytes are} good', hex(address), hex(size))
      : t(
          'the grain at {0} does not store a test pattern correctly: {1} {1|byte is|bytes are} good',
          hex(address),
          hex(size),
        );
  return decision(PROBE, 'bad', say, { start, grain, address, size });
}
