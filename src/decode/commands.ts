import type { Address, ReadonlyMemory } from '../machine/memory';
import type { Damage } from '../model/allocator-state';
import { LinkCheck } from './links';
import type { Region } from './records';
import type { CommandState } from '../model/snapshot';

/**
 * A shell command's record, as a C compiler lays out the USTC course's struct.
 *
 *   0          24     28         32                 136
 *   | cmd[21]  | func | help_func | description[101] | nextCmd |
 */
export const COMMAND = { bytes: 140, name: 0, function: 24, description: 32, next: 136 } as const;
export const NAME_BYTES = 20;
export const DESCRIPTION_BYTES = 100;

/** The list that begins at `head`, up to the first link that leaves the heap or makes a cycle. */
export function decodeCommands(
  memory: ReadonlyMemory,
  head: Address,
  heap: Region,
): { commands: CommandState[]; damage?: Damage } {
  const commands: CommandState[] = [];
  const links = new LinkCheck(heap, COMMAND.bytes, false);
  for (let link = head, address = head; address !== 0;) {
    const damage = links.fault(link, address, []);
    if (damage) return { commands, damage };
    const name = readText(memory, address + COMMAND.name, NAME_BYTES);
    const description = readText(memory, address + COMMAND.description, DESCRIPTION_BYTES);
    link = address + COMMAND.next;
    const next = memory.read32(link);
    commands.push({ address, name, description, next });
    address = next;
  }
  return { commands };
}

function readText(memory: ReadonlyMemory, address: Address, most: number): string {
  const bytes = new Uint8Array(most);
  let length = 0;
  while (length < most && (bytes[length] = memory.read8(address + length)) !== 0) length++;
  return new TextDecoder().decode(bytes.subarray(0, length));
}
