import { FlatKernel } from '../../kernel/flat/flat-kernel';
import { findLeaks, reportLeaks } from '../../kernel/core/misuse/leaks';
import type { handleBuiltins } from '../../language/catalogue/handles';
import { LabRecord } from '../values/value';
import { allocatorOf } from './handle-lookup';
import type { Implementations } from './implementation';

export const handleImplementations: Implementations<typeof handleBuiltins> = {
  holes: ({ kernel }, [handle]) =>
    allocatorOf(kernel, handle)
      .holes()
      .map(({ start, size }) => [start, size]),

  blocks: ({ kernel }, [handle]) =>
    allocatorOf(kernel, handle)
      .blocks.live()
      .map(({ address, size }) => [address, size]),

  stats({ kernel }, [handle]) {
    const allocator = allocatorOf(kernel, handle);
    const { failed, peakLive, highWater } = allocator.usage;
    return new LabRecord({ ...allocator.statistics(), failed, peakLive, highWater });
  },

  lastError: ({ context }) => context.lastError,

  leaks({ booted, context }) {
    let leaks = findLeaks(booted?.allocators.all ?? []);
    if (booted instanceof FlatKernel) {
      // A command cannot be removed, so its record is not a leak.
      const records = new Set(booted.shell.decode().commands.map(({ address }) => address));
      leaks = leaks.filter(({ allocator, block }) => allocator !== booted.heap || !records.has(block.address));
    }
    for (const line of reportLeaks(leaks)) context.print(line);
    return leaks.map(({ block }) => [block.address, block.size]);
  },
};
