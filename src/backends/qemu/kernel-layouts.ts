import type { Layouts } from '../../student-code/records/layouts';
import { learnLayouts } from '../../student-code/records/learn-layouts';
import { Guest, type GuestOptions } from './guest/guest';

/** Learns the layouts on a separate machine, so that the machine that the user sees does not change. */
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
