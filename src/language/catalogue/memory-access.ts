import { t } from '../../base/messages';
import type { Parameter, Section } from './declaration';

const address = { name: 'address', type: 'integer', help: () => t('The first byte') } as const satisfies Parameter;
const value = {
  name: 'value',
  type: 'integer',
  help: () => t('What to write; bits that do not fit are dropped'),
} as const satisfies Parameter;
const n = { name: 'n', type: 'integer', help: () => t('How many bytes') } as const satisfies Parameter;

export const memoryAccessBuiltins = {
  read8: {
    parameters: [address],
    help: () => t('Reads a byte.'),
    example: 'read8(p)',
    effect: 'kernel',
    access: true,
    peeks: 1,
  },
  read16: {
    parameters: [address],
    help: () => t('Reads 16 bits, little-endian.'),
    example: 'read16(p)',
    effect: 'kernel',
    access: true,
    peeks: 2,
  },
  read32: {
    parameters: [address],
    help: () => t('Reads a 32-bit word, little-endian.'),
    example: 'read32(p - 4)',
    effect: 'kernel',
    access: true,
    peeks: 4,
  },
  write8: {
    parameters: [address, value],
    help: () => t('Writes a byte.'),
    example: 'write8(p, 0x2a)',
    effect: 'kernel',
    access: true,
  },
  write16: {
    parameters: [address, value],
    help: () => t('Writes 16 bits, little-endian.'),
    example: 'write16(p, 0xaa55)',
    effect: 'kernel',
    access: true,
  },
  write32: {
    parameters: [address, value],
    help: () => t('Writes a 32-bit word, little-endian.'),
    example: 'write32(p, 0xdeadbeef)',
    effect: 'kernel',
    access: true,
  },
  memset: {
    parameters: [address, { ...value, name: 'byte' }, n],
    help: () => t('Fills n bytes with one value, and returns the address.'),
    example: 'memset(p, 0xaa, 16)',
    effect: 'kernel',
    access: true,
  },
  memcpy: {
    parameters: [
      { name: 'to', type: 'integer', help: () => t('The first byte to write') },
      { name: 'from', type: 'integer', help: () => t('The first byte to read') },
      n,
    ],
    help: () => t('Copies n bytes, and returns the address of the copy. The two ranges may overlap.'),
    example: 'memcpy(q, p, 16)',
    effect: 'kernel',
    access: true,
  },
} as const satisfies Section;
