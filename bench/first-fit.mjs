import { compile, memoryLab, milliseconds, race, requireSameFigures, times } from './support/measure.mjs';
import { mallocTrace } from './support/workloads.mjs';

export default function measure(scratch) {
  const trace = mallocTrace(scratch, 600_000, 4000);
  const [ours, c] = race([memoryLab('run', trace, '--json'), [compile('first-fit', scratch), trace]]);
  requireSameFigures(ours, c);
  const ratio = ours.seconds / c.seconds;
  return [
    {
      work: 'First-fit replay of 600,000 operations with 4,000 live blocks',
      measured: `${milliseconds(ours.seconds)}, ${times(ratio)} C's ${milliseconds(c.seconds)}`,
      target: 'at most 1.4x',
      met: ratio <= 1.4,
    },
  ];
}
