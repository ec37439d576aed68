/** Values of C as rows of the Variables pane. */
import { t } from '../../../base/messages';
import type { CType } from '../../../debug-info/c-type';
import type { Snapshot } from '../../../model/snapshot';
import type { Radix } from '../../../runtime/values/format-value';
import { type Machine, virtual } from '../../rows/machine-rows';
import { pointerDetails } from '../../rows/pointer-rows';
import type { Children, Row } from '../../rows/variable-tree';
import { convert } from '../expression/arithmetic';
import { Unavailable } from '../expression/errors';
import { type CValue, inMemory, isScalar, lengthOf, partOf } from '../expression/value';
import type { FrameValues, NamedValue, SourceFrame } from './source-frame';

export interface Shown extends NamedValue {
  /** An expression for it. */
  readonly path: string | undefined;
}

export class ValueRows {
  constructor(
    private readonly frame: SourceFrame,
    private readonly machine: Machine,
    private readonly snapshot: Snapshot,
  ) {}

  async rows(list: (values: FrameValues) => readonly Shown[], radix: Radix): Promise<Row[]> {
    return this.frame.read((values) => list(values).map((shown) => this.row(values, shown, radix)));
  }

  row(values: FrameValues, { name, value, path }: Shown, radix: Radix, room?: number): Row {
    const { type, storage } = value;
    const isStored = storage.kind === 'memory' || storage.kind === 'unset';
    const bytes =
      isStored && storage.address !== undefined && type.size > 0
        ? virtual(this.toAddress(storage.address), lengthOf(value))
        : undefined;
    const row = { name, type: type.name, evaluateName: path, value: values.formatter(radix).format(value, room) };
    if (!isScalar(type))
      return { ...row, pointee: bytes, children: this.parts(value, path && `${operand(path)}.`, path) };
    const encode = (text: string) => this.encode(value, text);
    const pointer = addressIn(values, value);
    return {
      ...row,
      ...(pointer !== undefined && this.pointing(type, pointer, path)),
      ...(bytes && { stored: bytes, encode }),
    };
  }

  /** As C's assignment would convert it. */
  private async encode(target: CValue, text: string): Promise<Uint8Array> {
    return this.frame.read(({ evaluation, reader }) => {
      const { scalar } = evaluation.operand(this.frame.names.expression(text));
      return reader.encode(target, convert(scalar, target.type).scalar);
    });
  }

  /** A pointer opens into what it points at, and any address into what the allocators know of it. */
  private pointing(type: CType, pointer: number, path: string | undefined): Pick<Row, 'pointee' | 'children'> {
    const address = this.toAddress(pointer);
    const { pointee, children: known } = pointerDetails(this.machine, this.snapshot, address);
    const target = type.kind === 'pointer' && address !== 0 ? type.target : undefined;
    if (!target?.size) return { pointee, children: known };
    const value = inMemory(target, pointer);
    const own = path && `*${operand(path)}`;
    const inner =
      target.kind === 'record'
        ? this.parts(value, path && `${operand(path)}->`, own)?.named
        : (radix: Radix) => this.rows(() => [{ name: own ?? '*', path: own, value }], radix);
    const facts = known ? [{ name: t('(in the heap)'), value: '', pointee, children: known }] : [];
    return {
      pointee: virtual(address, Math.max(target.size, known ? (pointee?.length ?? 0) : 0)),
      children: { named: async (radix) => [...((await inner?.(radix)) ?? []), ...facts] },
    };
  }

  private toAddress(pointer: number): number {
    return this.frame.position.toAddress?.(pointer) ?? pointer;
  }

  private parts(value: CValue, memberPrefix: string | undefined, path: string | undefined): Children | undefined {
    const { type } = value;
    if (type.kind === 'record') {
      const shown = () =>
        type.members().map((member) => ({
          name: member.name,
          path: memberPrefix && memberPrefix + member.name,
          value: partOf(value, member),
        }));
      return { named: (radix) => this.rows(shown, radix) };
    }
    if (type.kind !== 'array' || !type.count) return undefined;
    const at = (index: number, radix: Radix) => {
      const element = partOf(value, { type: type.element, offset: index * type.element.size });
      const shown = { name: `[${index}]`, path: path && `${operand(path)}[${index}]`, value: element };
      return this.frame.read((values) => this.row(values, shown, radix));
    };
    return { indexed: { count: type.count, at } };
  }
}

/** The number in a pointer, or in an integer that is wide enough for an address. */
function addressIn({ reader }: FrameValues, value: CValue): number | undefined {
  const { type, bits } = value;
  if (type.kind === 'float' || type.size < 4 || bits || (type.kind === 'integer' && type.enumerators)) return undefined;
  if (type.kind === 'pointer' && type.target.kind === 'function') return undefined;
  try {
    const address = Number(BigInt.asUintN(8 * type.size, BigInt(reader.scalar(value, () => ''))));
    return Number.isSafeInteger(address) ? address : undefined;
  } catch (error) {
    if (error instanceof Unavailable) return undefined;
    throw error;
  }
}

/** In brackets, unless it is a name with members and elements. */
function operand(path: string): string {
  return /^[\p{ID_Continue}$]+(?:(?:->|\.)\p{ID_Continue}+|\[\d+\])*$/u.test(path) ? path : `(${path})`;
}
