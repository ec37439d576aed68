/** DWARF's call frame information: for each instruction, how to find the caller's registers. */
import { firstWhere } from '../base/search';
import type { Address, ReadonlyMemory } from '../machine/memory';
import { type ByteReader, Damaged, unlessDamaged } from './byte-reader';
import { type CodeRange, type Container, holds, isDropped } from './container';
import { computeAddress } from './location';

type Registers = ReadonlyMap<number, number>;

export interface Unwound {
  /** The canonical frame address: the caller's stack pointer before its call instruction. */
  readonly base: Address;
  readonly returnAddress: Address | undefined;
  /** The caller's values of the registers that have a rule. One that is lost is undefined. */
  readonly saved: ReadonlyMap<number, number | undefined>;
}

/** What the functions of a unit share. */
interface Common {
  readonly codeFactor: number;
  readonly dataFactor: number;
  readonly returnRegister: number;
  readonly hasAugmentation: boolean;
  readonly encoding: number;
  readonly program: ByteReader;
}

interface Description extends CodeRange {
  readonly common: Common;
  readonly program: ByteReader;
}

type Rule =
  | { readonly kind: 'lost' }
  | { readonly kind: 'at' | 'is'; readonly offset: number }
  | { readonly kind: 'register'; readonly register: number }
  | { readonly kind: 'atExpression' | 'isExpression'; readonly code: ByteReader };

interface Rules {
  base: { readonly register: number; readonly offset: number; readonly code?: ByteReader };
  readonly registers: Map<number, Rule>;
}

const WORD = 4;
const PC_RELATIVE = 0x10;
const MOST_RULES = 64;

/** For 32-bit code. It reads .debug_frame, and .eh_frame, which gcc writes instead unless it is told not to. */
export class CallFrames {
  private readonly descriptions: readonly Description[];

  constructor(container: Container) {
    const handlers = container.addressOf?.('.eh_frame');
    this.descriptions = [
      ...readDescriptions(container.section('.debug_frame'), undefined),
      ...(handlers === undefined ? [] : readDescriptions(container.section('.eh_frame'), handlers)),
    ].sort((a, b) => a.start - b.start);
  }

  covers(address: Address): boolean {
    return this.descriptionAt(address) !== undefined;
  }

  /** Undefined where the information is missing or damaged, or needs a register that is not known. */
  unwind(address: Address, registers: Registers, memory: ReadonlyMemory): Unwound | undefined {
    const description = this.descriptionAt(address);
    const rules = description && unlessDamaged(() => rulesAt(description, address));
    if (!rules) return undefined;
    const compute = (code: ByteReader, base?: Address) =>
      computeAddress(code, { address, owner: undefined, base: base ?? 0, registers }, memory, base);
    const from = rules.base.code ? compute(rules.base.code) : registers.get(rules.base.register);
    if (from === undefined) return undefined;
    const base = (from + rules.base.offset) >>> 0;
    const wordAt = (at: Address | undefined) =>
      at !== undefined && memory.covers(at, WORD) ? memory.read32(at) : undefined;
    const apply = (rule: Rule) => {
      if (rule.kind === 'lost') return undefined;
      if (rule.kind === 'register') return registers.get(rule.register);
      const value = 'code' in rule ? compute(rule.code, base) : (base + rule.offset) >>> 0;
      return rule.kind === 'at' || rule.kind === 'atExpression' ? wordAt(value) : value;
    };
    const saved = new Map([...rules.registers].map(([register, rule]) => [register, apply(rule)]));
    return { base, returnAddress: saved.get(description.common.returnRegister), saved };
  }

  private descriptionAt(address: Address): Description | undefined {
    const found = this.descriptions[firstWhere(this.descriptions, ({ start }) => start > address) - 1];
    return found && holds(found, address) ? found : undefined;
  }
}

/** `loadedAt` is given for .eh_frame, whose pointers count from where they are stored. */
function readDescriptions(section: ByteReader, loadedAt: Address | undefined): Description[] {
  const commons = new Map<number, Common>();
  const descriptions: Description[] = [];
  while (section.left > 0) {
    const offset = section.offset;
    const body = unlessDamaged(() => section.take(section.u32()));
    if (!body) break;
    unlessDamaged(() => {
      const id = body.u32();
      if (id === (loadedAt === undefined ? 0xffffffff : 0)) return void commons.set(offset, readCommon(body));
      const common = commons.get(loadedAt === undefined ? id : offset + WORD - id);
      if (!common) return;
      const origin = (common.encoding & 0x70) === PC_RELATIVE ? (loadedAt ?? 0) + offset + 2 * WORD : 0;
      const [start, length] = [(origin + body.u32()) >>> 0, body.u32()];
      if (common.hasAugmentation) body.skip(body.leb128());
      if (!isDropped(start) && length > 0)
        descriptions.push({ start, end: start + length, common, program: body.take(body.left) });
    });
  }
  return descriptions;
}

function readCommon(body: ByteReader): Common {
  const [version, augmentation] = [body.u8(), body.string()];
  if (version >= 4) body.skip(2);
  const [codeFactor, dataFactor] = [body.leb128(), body.leb128(true)];
  const returnRegister = version === 1 ? body.u8() : body.leb128();
  const hasAugmentation = augmentation.startsWith('z');
  if (augmentation && !hasAugmentation) throw new Damaged();
  const data = body.take(hasAugmentation ? body.leb128() : 0);
  let encoding = 0;
  for (const letter of augmentation) {
    if (letter === 'R') encoding = data.u8();
    else if (letter === 'L') data.skip(1);
    else if (letter === 'P') data.skip(1 + WORD);
  }
  // An address of 4 bytes, with or without a sign.
  if (![0x00, 0x03, 0x0b].includes(encoding & 0x0f)) throw new Damaged();
  return { codeFactor, dataFactor, returnRegister, hasAugmentation, encoding, program: body.take(body.left) };
}

/** The names of the instructions whose two high bits are 0, by their number. */
const INSTRUCTIONS = [
  ...['nop', 'setLocation', 'advance1', 'advance2', 'advance4', 'offset', 'restore', 'undefined', 'same', 'register'],
  ...['remember', 'recall', 'base', 'baseRegister', 'baseOffset', 'baseExpression', 'expression', 'signedOffset'],
  ...['signedBase', 'signedBaseOffset', 'valueOffset', 'signedValueOffset', 'valueExpression'],
] as const;
const GNU_ARGUMENTS_SIZE = 0x2e;

function rulesAt({ common, program, start }: Description, address: Address): Rules {
  const initial = run(common.program.part(0), common, { base: { register: -1, offset: 0 }, registers: new Map() }, 0);
  return run(program.part(0), common, initial, address - start);
}

/** Follows the instructions that describe the first `distance` bytes of code. */
function run(code: ByteReader, { codeFactor, dataFactor }: Common, initial: Rules, distance: number): Rules {
  const copy = ({ base, registers }: Rules): Rules => ({ base, registers: new Map(registers) });
  const remembered: Rules[] = [];
  let [rules, passed] = [copy(initial), 0];
  const set = (register: number, rule: Rule | undefined) =>
    rule ? rules.registers.set(register, rule) : rules.registers.delete(register);
  const scaled = (signed = false) => code.leb128(signed) * dataFactor;
  const block = () => code.take(code.leb128());

  while (code.left > 0 && passed * codeFactor <= distance) {
    if (rules.registers.size + remembered.length > MOST_RULES) throw new Damaged();
    const byte = code.u8();
    const [high, low, name] = [byte >> 6, byte & 0x3f, INSTRUCTIONS[byte]];
    if (high === 1) passed += low;
    else if (high === 2) set(low, { kind: 'at', offset: scaled() });
    else if (high === 3) set(low, initial.registers.get(low));
    else if (byte === GNU_ARGUMENTS_SIZE) code.leb128();
    else if (name === 'advance1' || name === 'advance2' || name === 'advance4')
      passed += code.uint(Number(name.at(-1)));
    else if (name === 'offset' || name === 'signedOffset')
      set(code.leb128(), { kind: 'at', offset: scaled(name !== 'offset') });
    else if (name === 'valueOffset' || name === 'signedValueOffset')
      set(code.leb128(), { kind: 'is', offset: scaled(name !== 'valueOffset') });
    else if (name === 'undefined') set(code.leb128(), { kind: 'lost' });
    else if (name === 'register') set(code.leb128(), { kind: 'register', register: code.leb128() });
    else if (name === 'expression') set(code.leb128(), { kind: 'atExpression', code: block() });
    else if (name === 'valueExpression') set(code.leb128(), { kind: 'isExpression', code: block() });
    else if (name === 'restore' || name === 'same') {
      const register = code.leb128();
      set(register, name === 'same' ? { kind: 'register', register } : initial.registers.get(register));
    } else if (name === 'remember') remembered.push(copy(rules));
    else if (name === 'recall') rules = remembered.pop() ?? rules;
    else if (name === 'base') rules.base = { register: code.leb128(), offset: code.leb128() };
    else if (name === 'signedBase') rules.base = { register: code.leb128(), offset: scaled(true) };
    else if (name === 'baseRegister') rules.base = { register: code.leb128(), offset: rules.base.offset };
    else if (name === 'baseOffset') rules.base = { ...rules.base, offset: code.leb128() };
    else if (name === 'signedBaseOffset') rules.base = { ...rules.base, offset: scaled(true) };
    else if (name === 'baseExpression') rules.base = { register: -1, offset: 0, code: block() };
    else if (name !== 'nop') throw new Damaged();
  }
  return rules;
}
