/** A length, an offset or a code in the file cannot be right. */
export class Damaged extends Error {}

const LONGEST_STRING = 4096;

/** A cursor over little-endian bytes. It throws `Damaged` instead of reading outside them. */
export class ByteReader {
  offset = 0;

  constructor(readonly bytes: Buffer) {}

  get left(): number {
    return this.bytes.length - this.offset;
  }

  /** A reader of its own for a part, or for everything from `start` on. */
  part(start: number, length = this.bytes.length - start): ByteReader {
    if (!(start >= 0 && length >= 0 && start + length <= this.bytes.length)) throw new Damaged();
    return new ByteReader(this.bytes.subarray(start, start + length));
  }

  /** Moves past the next bytes, and gives a reader for them. */
  take(length: number): ByteReader {
    return this.part(this.skip(length), length);
  }

  /** Returns the offset before the move. */
  skip(length: number): number {
    if (!(length >= 0 && length <= this.left)) throw new Damaged();
    this.offset += length;
    return this.offset - length;
  }

  u8(): number {
    return this.bytes.readUInt8(this.skip(1));
  }

  i8(): number {
    return this.bytes.readInt8(this.skip(1));
  }

  u16(): number {
    return this.bytes.readUInt16LE(this.skip(2));
  }

  u32(): number {
    return this.bytes.readUInt32LE(this.skip(4));
  }

  /** An unsigned number of `size` bytes. One above 2^53 is not exact. */
  uint(size: number): number {
    const start = this.skip(size);
    let value = 0;
    for (let at = start + size - 1; at >= start; at--) value = value * 256 + (this.bytes[at] ?? 0);
    return value;
  }

  /** An exact number of `size` bytes. */
  big(size: number, signed = false): bigint {
    const value = this.take(size).bytes.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
    return signed ? BigInt.asIntN(8 * size, value) : value;
  }

  /** `leb128`, exact at any length. */
  bigLeb128(signed = false): bigint {
    let value = 0n;
    for (let shift = 0; shift < 70; shift += 7) {
      const byte = this.u8();
      value |= BigInt(byte & 0x7f) << BigInt(shift);
      if (byte < 0x80) return signed ? BigInt.asIntN(shift + 7, value) : value;
    }
    throw new Damaged();
  }

  /** DWARF's number of any length: seven bits in each byte, lowest first. */
  leb128(signed = false): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.u8();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return signed && byte & 0x40 ? value - scale * 128 : value;
    }
    throw new Damaged();
  }

  /** Text up to a zero byte. */
  string(): string {
    const length = this.bytes.subarray(this.offset, this.offset + LONGEST_STRING).indexOf(0);
    if (length < 0) throw new Damaged();
    const start = this.skip(length + 1);
    return this.bytes.toString('utf8', start, start + length);
  }
}

/** What `read` returns, or undefined when it meets damage. */
export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Damaged) return undefined;
    throw error;
  }
}
