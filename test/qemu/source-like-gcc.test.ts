/** Holds the example's C, compiled by us to WebAssembly, against its gcc build on QEMU's CPU. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openSource } from '../../src/backends/wasm/lab/open-source';
import { runOn } from '../own-code/support';
import { ROOT } from '../support/cli';
import { labsOn } from './live-support';
import { buildKernel } from './variants';

const lab = (seed) => `seed(${seed})
  let dp = dPartitionInit(64M, 1500 + random(600)); let fixed = eFPartitionInit(65M, 1 + random(40), 6)
  let blocks = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0]; let equal = [0, 0, 0, 0, 0, 0, 0, 0]
  for (let step = 0; step < 120; step++) {
    let i = random(len(blocks)); let j = random(len(equal))
    if (blocks[i]) { dPartitionFree(dp, blocks[i]); blocks[i] = 0 } else { blocks[i] = dPartitionAlloc(dp, 1 + random(500)) }
    if (equal[j]) { eFPartitionFree(fixed, equal[j]); equal[j] = 0 } else { equal[j] = eFPartitionAlloc(fixed) }
    print(blocks[i], equal[j], holes(dp))
  }
  dPartitionWalkByAddr(dp); eFPartitionWalkByAddr(fixed)`;

test('both give the same addresses, chains and walks over seeded sequences', async () => {
  const real = await labsOn(buildKernel());
  const source = await openSource(
    ['dPartition.c', 'eFPartition.c'].map((name) => join(ROOT, 'examples', 'kernel', name)),
  );
  for (const seed of [1, 2, 3]) {
    const [onCpu, onSource] = [await real.run(lab(seed)), await runOn(source, lab(seed))];
    expect(onCpu.errors).toEqual([]);
    expect(onCpu.output.split('\n').length).toBeGreaterThan(120);
    expect(onSource.output).toBe(onCpu.output);
  }
});
