/** Evaluates C over a stopped machine's memory. It never waits, and changes nothing. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { type CType, pointerTo } from '../../../debug-info/c-type';
import { nearest } from '../../../language/suggest';
import { binary, commonType, convert, isNonZero, type Operand, truth, unary, unknownSize } from './arithmetic';
import { INT, sizeType } from './basic-types';
import type { Expression } from './parser';
import { addressOf, computed, type CValue, isScalar, partOf, type ValueReader } from './value';

export interface Surroundings {
  readonly pointerSize: number;
  readonly reader: ValueReader;
  /** Throws for a name that is not known. */
  valueOf(name: string): CValue;
}

type Text = Expression['text'];

export class Evaluation {
  /** With `typesOnly`, as for the operand of `sizeof`, nothing is read and every number is 1. */
  constructor(
    private readonly around: Surroundings,
    private readonly typesOnly = false,
  ) {}

  /** A variable, a member or an element is not read yet: the result says where it is. */
  value(node: Expression): CValue {
    switch (node.kind) {
      case 'literal':
        return node.value;
      case 'name':
        return this.referent(this.around.valueOf(node.name), node.text);
      case 'member':
        return this.referent(this.member(node.owner, node.name), node.text);
      case 'index':
        return this.element(node.left, node.right);
      case 'unary':
        if (node.operator === '*') return this.pointee(this.operand(node.operand), node.operand);
        if (node.operator === '&') return asValue(this.address(this.value(node.operand), node.operand.text));
        return asValue(unary(node.operator, this.operand(node.operand)));
      case 'binary':
        return node.operator === ','
          ? this.value(node.right)
          : asValue(this.binary(node.operator, node.left, node.right));
      case 'choice':
        return this.choose(
          ...(this.holds(node.test) ? ([node.yes, node.no] as const) : ([node.no, node.yes] as const)),
        );
      case 'cast':
        return this.cast(node.operand, node.type);
      case 'sizeof': {
        const { type } = this.dry.value(node.operand);
        if (type.size === 0 && type.kind !== 'void' && (type.kind !== 'array' || type.count !== 0))
          throw unknownSize(type);
        return computed(sizeType(this.around.pointerSize), BigInt(type.kind === 'void' ? 1 : type.size));
      }
    }
  }

  holds(node: Expression): boolean {
    return isNonZero(this.operand(node).scalar);
  }

  operand(node: Expression): Operand {
    return this.read(this.value(node), node.text);
  }

  /** An array stands for the address of its first element, and a function for its own. */
  read(value: CValue, text: Text): Operand {
    const { type, bits } = value;
    if (type.kind === 'array') return this.address({ ...value, type: type.element }, text);
    if (type.kind === 'function') return this.address(value, text);
    if (!isScalar(type))
      throw new InputError(t('{0} is of type {1}, which is not a number or a pointer', text(), type.name));
    const scalar = this.typesOnly ? convert(1n, type).scalar : this.around.reader.scalar(value, text);
    return { type: bits && bits.width < 8 * INT.size ? INT : type, scalar };
  }

  get dry(): Evaluation {
    return new Evaluation(this.around, true);
  }

  private binary(operator: string, left: Expression, right: Expression): Operand {
    if (operator === '&&') return truth(this.holds(left) && this.holds(right));
    if (operator === '||') return truth(this.holds(left) || this.holds(right));
    const [a, b] = [this.operand(left), this.operand(right)];
    return binary(operator, a, this.typesOnly ? convert(1n, b.type) : b);
  }

  private choose(taken: Expression, other: Expression): CValue {
    const value = this.value(taken);
    if (value.type.kind === 'record' || (value.storage.kind === 'bytes' && value.type.kind === 'array')) return value;
    const [{ type, scalar }, { type: otherType }] = [this.read(value, taken.text), this.dry.operand(other)];
    const pointers = [type, otherType].filter((each) => each.kind === 'pointer');
    // In `p ? p : NULL`, the type is p's.
    const pointer = pointers.find(({ target }) => target.kind !== 'void') ?? pointers[0];
    return asValue(convert(scalar, pointer ?? commonType(type, otherType)));
  }

  private cast(operand: Expression, type: CType): CValue {
    if (type.kind === 'void') return computed(type, 0n);
    if (isScalar(type)) return asValue(convert(this.operand(operand).scalar, type));
    throw new InputError(t('nothing can be cast to {0}; cast to {1}', type.name, pointerTo(type, 0).name));
  }

  /** `.` and `->` are treated alike, since the type shows which one is meant. */
  private member(node: Expression, name: string): CValue {
    const given = this.value(node);
    const isIndirect = given.type.kind === 'pointer' || given.type.kind === 'array';
    const owner = isIndirect ? this.pointee(this.read(given, node.text), node) : given;
    if (owner.type.kind !== 'record') {
      const cast = `((struct … *)${node.text()})->${name}`;
      throw new InputError(
        t('{0} is of type {1}, which has no members; cast it, as in {2}', node.text(), given.type.name, cast),
      );
    }
    const members = owner.type.members();
    const member = members.findLast((each) => each.name === name);
    if (member) return partOf(owner, member);
    const names = members.map((each) => each.name);
    const near = nearest(name, names);
    if (near) throw new InputError(t('{0} has no member {1}; did you mean {2}?', owner.type.name, name, near));
    if (names.length === 0) throw new InputError(t('the members of {0} are not known', owner.type.name));
    throw new InputError(t('{0} has no member {1}; it has {2}', owner.type.name, name, names.slice(0, 20).join(', ')));
  }

  private element(left: Expression, right: Expression): CValue {
    const [owner, index] = [this.value(left), this.operand(right)];
    const { type } = owner;
    if (type.kind === 'array' && typeof index.scalar === 'bigint' && owner.storage.kind !== 'memory') {
      const position = Number(index.scalar);
      const isOutside = position < 0 || position >= (type.count ?? Infinity);
      if (isOutside && owner.storage.kind === 'bytes' && !this.typesOnly) {
        throw new InputError(t('{0} has no element {1}', left.text(), position));
      }
      return partOf(owner, { type: type.element, offset: position * type.element.size });
    }
    const start = this.read(owner, left.text);
    return this.pointee(binary('+', start, index), left, start.scalar === 0n);
  }

  /** An address that was typed as a number may be read even if it is 0. */
  private pointee({ type, scalar }: Operand, node: Expression, isNull = scalar === 0n): CValue {
    if (type.kind !== 'pointer' || type.target.kind === 'void') {
      const cast = `*(unsigned long *)${node.text()}`;
      throw new InputError(
        t('{0} is of type {1}, so what it points at is not known; cast it, as in {2}', node.text(), type.name, cast),
      );
    }
    const isMeant = node.kind === 'cast' && node.operand.kind === 'literal';
    return { type: type.target, storage: { kind: isNull && !isMeant ? 'null' : 'memory', address: Number(scalar) } };
  }

  private address(value: CValue, text: Text): Operand {
    const address = this.typesOnly ? 1 : addressOf(value);
    if (address === undefined || value.bits) throw new InputError(t('{0} has no address', text()));
    return convert(address, pointerTo(value.type, this.around.pointerSize));
  }

  /** A reference of C++ stands for what it refers to. */
  private referent(value: CValue, text: Text): CValue {
    const { type } = value;
    if (type.kind !== 'pointer' || !type.isReference) return value;
    return { type: type.target, storage: { kind: 'memory', address: Number(this.read(value, text).scalar) } };
  }
}

function asValue({ type, scalar }: Operand): CValue {
  return computed(type, scalar);
}
