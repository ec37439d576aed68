import {
  compile,
  megabytes,
  memoryLab,
  milliseconds,
  peakMemory,
  race,
  requireSameFigures,
  times,
} from './support/measure.mjs';
import { addressTrace, referenceString } from './support/workloads.mjs';

const REFERENCES = 10_000_000;
const FRAMES = '64';

export default function measure(scratch) {
  const baseline = compile('lru', scratch);
  const traces = { addresses: addressTrace(scratch, REFERENCES), pages: referenceString(scratch, REFERENCES) };
  return Object.entries(traces).map(([form, trace]) => {
    const command = memoryLab('run', trace, '--frames', FRAMES, '--json');
    const [ours, c] = race([command, [baseline, form, FRAMES, trace]]);
    requireSameFigures(ours, c);
    const ratio = ours.seconds / c.seconds;
    return {
      work: `LRU with ${FRAMES} frames over ten million ${form}, parsing included`,
      measured: `${milliseconds(ours.seconds)}, ${times(ratio)} C's ${milliseconds(c.seconds)}; ${megabytes(peakMemory(command))}`,
      target: 'at most 2x',
      met: ratio <= 2,
    };
  });
}
