/** What DWARF's sections share: units, and the forms in which values are stored. */
import { type ByteReader, Damaged, unlessDamaged } from './byte-reader';
import type { Container } from './container';

export interface Unit {
  /** Where it starts in its section. */
  readonly offset: number;
  readonly version: number;
  /** What follows the version. */
  readonly body: ByteReader;
}

/** A section's units of versions 2 to 5, up to the first whose length cannot be right. */
export function* units(section: ByteReader): Generator<Unit> {
  while (section.left > 0) {
    const unit = unlessDamaged(() => {
      const offset = section.offset;
      const body = section.take(section.u32());
      return { offset, version: body.u16(), body };
    });
    if (!unit) return;
    if (unit.version >= 2 && unit.version <= 5) yield unit;
  }
}

/** A bigint only where a number would not be exact. */
export type FormValue = number | bigint | string | ByteReader;

export const FORM = {
  addr: 0x01,
  block2: 0x03,
  block4: 0x04,
  data2: 0x05,
  data4: 0x06,
  data8: 0x07,
  string: 0x08,
  block: 0x09,
  block1: 0x0a,
  data1: 0x0b,
  flag: 0x0c,
  sdata: 0x0d,
  strp: 0x0e,
  udata: 0x0f,
  refAddr: 0x10,
  ref1: 0x11,
  ref2: 0x12,
  ref4: 0x13,
  ref8: 0x14,
  refUdata: 0x15,
  secOffset: 0x17,
  exprloc: 0x18,
  flagPresent: 0x19,
  strx: 0x1a,
  addrx: 0x1b,
  data16: 0x1e,
  lineStrp: 0x1f,
  refSig8: 0x20,
  implicitConst: 0x21,
  loclistx: 0x22,
  rnglistx: 0x23,
  strx1: 0x25,
  strx2: 0x26,
  strx3: 0x27,
  strx4: 0x28,
  addrx1: 0x29,
  addrx2: 0x2a,
  addrx3: 0x2b,
  addrx4: 0x2c,
};

const FIXED_SIZES = new Map([
  ...[FORM.data1, FORM.flag, FORM.ref1, FORM.strx1, FORM.addrx1].map((form) => [form, 1] as const),
  ...[FORM.data2, FORM.ref2, FORM.strx2, FORM.addrx2].map((form) => [form, 2] as const),
  ...[FORM.strx3, FORM.addrx3].map((form) => [form, 3] as const),
  ...[FORM.data4, FORM.ref4, FORM.refAddr, FORM.secOffset, FORM.strx4, FORM.addrx4].map((form) => [form, 4] as const),
  ...[FORM.ref8, FORM.refSig8].map((form) => [form, 8] as const),
]);

/** Reads values as they are stored: an index into a unit's table stays an index. */
export class Forms {
  readonly strings: ByteReader;
  private readonly lineStrings: ByteReader;

  constructor(container: Container) {
    this.strings = container.section('.debug_str');
    this.lineStrings = container.section('.debug_line_str');
  }

  read(from: ByteReader, form: number, addressSize = 4): FormValue {
    const size = FIXED_SIZES.get(form);
    if (size !== undefined) return from.uint(size);
    switch (form) {
      case FORM.addr:
        return from.uint(addressSize);
      case FORM.string:
        return from.string();
      case FORM.strp:
        return this.strings.part(from.u32()).string();
      case FORM.lineStrp:
        return this.lineStrings.part(from.u32()).string();
      case FORM.data8:
        return exact(from.big(8));
      case FORM.udata:
      case FORM.sdata:
        return exact(from.bigLeb128(form === FORM.sdata));
      case FORM.refUdata:
      case FORM.strx:
      case FORM.addrx:
      case FORM.loclistx:
      case FORM.rnglistx:
        return from.leb128();
      case FORM.flagPresent:
        return 1;
      case FORM.block1:
        return from.take(from.u8());
      case FORM.block2:
        return from.take(from.u16());
      case FORM.block4:
        return from.take(from.u32());
      case FORM.block:
      case FORM.exprloc:
        return from.take(from.leb128());
      case FORM.data16:
        return from.take(16);
      default:
        throw new Damaged();
    }
  }
}

function exact(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}
