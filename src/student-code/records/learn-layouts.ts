import { Guest, type GuestOptions } from '../../backends/qemu/guest/guest';
import type { Layouts } from './layouts';
import { probeDPartition } from './probe-d-partition';
import { probeEFPartition } from './probe-ef-partition';
import { Prober } from './prober';

function hasPartitions({ kernel }: GuestOptions): boolean {
  return (kernel.symbol('dPartitionInit') ?? kernel.symbol('eFPartitionInit')) !== undefined;
}

/** Probes on a machine of its own, so that the one that the user looks at stays untouched. */
export async function learnLayouts(options: GuestOptions): Promise<Layouts> {
  if (!hasPartitions(options)) return {};
  const guest = await Guest.boot({ ...options, onSerial: undefined });
  try {
    const dPartition = await probeDPartition(await Prober.on(guest));
    await guest.restore();
    return { dPartition, eFPartition: await probeEFPartition(await Prober.on(guest)) };
  } finally {
    await guest.stop();
  }
}
