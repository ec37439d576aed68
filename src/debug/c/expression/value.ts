/** A value of C, and how it is read. */
import { hex } from '../../../base/format';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { BitField, CType } from '../../../debug-info/c-type';
import { bytesOf, type Location, numberOf } from '../../../debug-info/location';
import type { Address, ReadonlyMemory } from '../../../machine/memory';
import { Unavailable } from './errors';

/** An integer or a pointer is a bigint, and a float a number. */
export type Scalar = bigint | number;

export type Storage =
  | Location
  | { readonly kind: 'computed'; readonly scalar: Scalar }
  /** What a null pointer points at. Its address can be taken, but it cannot be read. */
  | { readonly kind: 'null'; readonly address: Address }
  /** A variable whose declaration has not run yet. */
  | { readonly kind: 'unset'; readonly address?: Address };

export interface CValue {
  readonly type: CType;
  readonly storage: Storage;
  readonly bits?: BitField;
}

export function computed(type: CType, scalar: Scalar): CValue {
  return { type, storage: { kind: 'computed', scalar } };
}

export function inMemory(type: CType, address: Address): CValue {
  return { type, storage: { kind: 'memory', address } };
}

export function addressOf({ storage }: CValue): Address | undefined {
  return 'address' in storage ? storage.address : undefined;
}

export function isScalar({ kind }: CType): boolean {
  return kind === 'integer' || kind === 'pointer' || kind === 'float';
}

/** How many bytes hold it. */
export function lengthOf({ type, bits }: CValue): number {
  return bits ? Math.ceil((bits.shift + bits.width) / 8) : type.size;
}

/** A member or an element. */
export function partOf({ storage }: CValue, part: { type: CType; offset: number; bits?: BitField }): CValue {
  const { type, offset, bits } = part;
  if (storage.kind === 'bytes') return { type, bits, storage: { ...storage, bytes: storage.bytes.slice(offset) } };
  if (!('address' in storage) || storage.address === undefined) return { type, bits, storage };
  return { type, bits, storage: { ...storage, address: storage.address + offset } };
}

/** Reads values from a stopped machine. */
export class ValueReader {
  constructor(
    readonly memory: ReadonlyMemory,
    private readonly isUnset?: (address: Address, length: number) => boolean,
  ) {}

  /** `name` is for the message of an `Unavailable`. */
  scalar(value: CValue, name: () => string): Scalar {
    const { type, storage, bits } = value;
    if (storage.kind === 'computed') return storage.scalar;
    const raw = this.raw(value, name);
    if (type.kind === 'float') return decodeFloat(raw, type.size);
    const [field, width] = bits ? [raw >> BigInt(bits.shift), bits.width] : [raw, 8 * type.size];
    return type.kind === 'integer' && type.isSigned ? BigInt.asIntN(width, field) : BigInt.asUintN(width, field);
  }

  /** The bytes that would give `target` the value `scalar`, which is of its type. */
  encode(target: CValue, scalar: Scalar): Uint8Array {
    const [{ type, bits }, length] = [target, lengthOf(target)];
    if (typeof scalar === 'number') {
      if (length > 8) throw new InputError(t('a value of type {0} cannot be changed here', type.name));
      return new Uint8Array((length === 4 ? Float32Array : Float64Array).of(scalar).buffer);
    }
    if (!bits) return Uint8Array.from(bytesOf(scalar, length));
    const [shift, mask] = [BigInt(bits.shift), (1n << BigInt(bits.width)) - 1n];
    const around = this.rawAt(addressOf(target) ?? -1, length) & ~(mask << shift);
    return Uint8Array.from(bytesOf(around | ((scalar & mask) << shift), length));
  }

  private raw(value: CValue, name: () => string): bigint {
    const [{ storage }, length] = [value, lengthOf(value)];
    if (storage.kind === 'null') {
      throw new Unavailable(t('{0} cannot be read: the pointer is NULL', name()), t('(through NULL)'));
    }
    if (storage.kind === 'unset' || (storage.kind === 'memory' && this.isUnset?.(storage.address, length))) {
      throw new Unavailable(t('{0} is unset: nothing has been stored in it yet', name()), t('(unset)'));
    }
    if (storage.kind === 'memory') {
      const { address } = storage;
      if (Number.isSafeInteger(address) && this.memory.covers(address, length)) return this.rawAt(address, length);
      throw new Unavailable(
        t('{0} cannot be read: there is no memory at {1}', name(), hex(address)),
        t('(not mapped)'),
      );
    }
    const isWhole = storage.kind === 'bytes' && storage.bytes.length >= length;
    const raw = isWhole ? numberOf(storage.bytes.slice(0, length)) : undefined;
    if (raw !== undefined) return raw;
    throw new Unavailable(t('{0} is optimised out here; build without -O to see it', name()), t('(optimised out)'));
  }

  private rawAt(address: Address, length: number): bigint {
    if (length === 4) return BigInt(this.memory.read32(address));
    return numberOf(Array.from({ length }, (_, index) => this.memory.read8(address + index))) ?? 0n;
  }
}

/** A `long double` is rounded to a double. It is x87's 80 bits in 12 bytes, and IEEE's 128 bits in 16. */
function decodeFloat(raw: bigint, size: number): number {
  const exponentBits = size === 2 ? 5 : size === 4 ? 8 : size === 8 ? 11 : 15;
  const isX87 = size > 8 && size < 16;
  const fractionBits = isX87 ? 63 : 8 * size - 1 - exponentBits;
  const high = raw >> BigInt(fractionBits + Number(isX87));
  const exponent = Number(BigInt.asUintN(exponentBits, high));
  const fraction = Number(BigInt.asUintN(fractionBits, raw)) / 2 ** fractionBits;
  const sign = (high >> BigInt(exponentBits)) & 1n ? -1 : 1;
  const bias = 2 ** (exponentBits - 1) - 1;
  if (exponent === 2 * bias + 1) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** (1 - bias) : (1 + fraction) * 2 ** (exponent - bias));
}
