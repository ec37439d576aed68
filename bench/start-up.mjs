import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { megabytes, memoryLab, milliseconds, peakMemory, race, times } from './support/measure.mjs';

const SMALL_LAB = `
let dp = dPartitionInit(malloc(0x100), 0x100)
let a = dPartitionAlloc(dp, 0x10)
let b = dPartitionAlloc(dp, 0x20)
expect b == a + 0x14
dPartitionFree(dp, a)
dPartitionWalkByAddr(dp)
`;

export default function measure(scratch) {
  const lab = join(scratch, 'small.memlab');
  writeFileSync(lab, SMALL_LAB);
  const [ours, bare] = race([memoryLab('run', lab), [process.execPath, '-e', '0']], 30);
  const ratio = ours.seconds / bare.seconds;
  const memory = peakMemory(memoryLab('run', lab));
  return [
    {
      work: '`run` of a small lab',
      measured: `${milliseconds(ours.seconds)}, ${times(ratio)} the ${milliseconds(bare.seconds)} of \`node -e 0\``,
      target: 'at most 3x',
      met: ratio <= 3,
    },
    { work: 'Its peak memory', measured: megabytes(memory), target: 'under 100 MB', met: memory < 100e6 },
  ];
}
