/** A lab's reads and writes. One that faults is refused; one that is a misuse is reported, and still happens. */
import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import { Refusal } from './context';
import type { Kernel } from './kernel';
import { checkAccess } from './misuse/access-check';

export type Width = 1 | 2 | 4;

export function read(kernel: Kernel, address: Address, width: Width): number {
  const memory = kernel.labMemory;
  kernel.demand(address, width, 'read');
  checkAccess(kernel, { address, length: width, write: false });
  if (width === 4) return memory.read32(address);
  return width === 2 ? memory.read16(address) : memory.read8(address);
}

export function write(kernel: Kernel, address: Address, width: Width, value: number): void {
  const memory = kernel.labMemory;
  kernel.demand(address, width, 'write');
  checkAccess(kernel, { address, length: width, write: true });
  if (width === 4) memory.write32(address, value >>> 0);
  else if (width === 2) memory.write16(address, value & 0xffff);
  else memory.write8(address, value & 0xff);
}

export function fill(kernel: Kernel, address: Address, byte: number, length: number): void {
  if (isEmpty(length)) return;
  kernel.demand(address, length, 'write');
  checkAccess(kernel, { address, length, write: true });
  kernel.labMemory.fill(address, byte & 0xff, length);
}

export function copy(kernel: Kernel, to: Address, from: Address, length: number): void {
  if (isEmpty(length)) return;
  kernel.demand(from, length, 'read');
  kernel.demand(to, length, 'write');
  checkAccess(kernel, { address: from, length, write: false });
  checkAccess(kernel, { address: to, length, write: true });
  kernel.labMemory.copy(to, from, length);
}

function isEmpty(length: number): boolean {
  if (length < 0)
    throw new Refusal('invalid-argument', t('the number of bytes must not be negative, but is {0}', length));
  return length === 0;
}
