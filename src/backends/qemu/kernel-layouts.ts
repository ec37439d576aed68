import type { Layouts } from '../../student-code/records/layouts';
import { learnLayouts } from '../../student-code/records/learn-layouts';
import { Guest, type GuestOptions } from './guest/guest';

/** Probes on a machine of its own, so that the one that the user looks at stays untouched. */
export async function kernelLayouts(options: GuestOptions): Promise<Layouts> {
  const { kernel } = options;
  if (!kernel.symbol('dPartitionInit') && !kernel.symbol('eFPartitionInit')) return {};
  const guest = await Guest.boot({ ...options, onSerial: undefined });
  try {
    return await learnLayouts(guest);
  } finally {
    await guest.stop();
  }
}
