import { firstWhere } from '../base/search';
import type { Address } from '../machine/memory';
import { type ByteReader, unlessDamaged } from './byte-reader';
import { compileFolders, units, Values } from './dwarf';
import type { Elf, ElfSymbol } from './elf';
import { type LineHeader, readLineHeader } from './line-header';

/** The code from `start` up to `end` came from this line. */
export interface LineRange {
  readonly start: Address;
  readonly end: Address;
  /** As the compiler recorded it. */
  readonly file: string;
  readonly line: number;
}

const MOST_RANGES = 1_000_000;

/** Which line each instruction came from, by DWARF 2 to 5. A damaged unit only loses its own lines. */
export class LineTable {
  private readonly ranges: LineRange[] = [];

  constructor(elf: Elf) {
    const values = new Values(elf);
    const folders = compileFolders(elf, values);
    for (const unit of units(elf.section('.debug_line'))) {
      unlessDamaged(() => {
        runProgram(unit.body, readLineHeader(unit, values, folders.get(unit.offset) ?? ''), this.ranges);
      });
    }
    this.ranges.sort((a, b) => a.start - b.start);
  }

  at(address: Address): LineRange | undefined {
    const range = this.ranges[firstWhere(this.ranges, ({ start }) => start > address) - 1];
    return range && address < range.end ? range : undefined;
  }

  /** Where a function's first statement starts, with its frame set up. Without lines, its entry. */
  afterPrologue({ address, size }: ElfSymbol): Address {
    const first = this.at(address);
    if (!first || first.end >= address + size) return address;
    // Position-independent code and the stack protector add a second range for the opening line.
    const second = this.at(first.end);
    return second?.line === first.line && second.end < address + size && this.at(second.end)?.line !== first.line
      ? second.end
      : first.end;
  }
}

const OP = { extended: 0, copy: 1, advancePc: 2, advanceLine: 3, setFile: 4, constAddPc: 8, fixedAdvancePc: 9 };
const EXTENDED = { endSequence: 1, setAddress: 2 };

function runProgram(program: ByteReader, header: LineHeader, ranges: LineRange[]): void {
  const { instructionLength, lineBase, lineRange, opcodeBase } = header;
  let [address, file, line] = [0, 1, 1];
  let open: Omit<LineRange, 'end'> | undefined;
  const addRow = () => {
    if (open && open.line > 0 && address > open.start) ranges.push({ ...open, end: address });
    const path = header.files[file];
    open = path === undefined ? undefined : { start: address, file: path, line };
  };
  const advanceAs = (opcode: number) => (address += Math.floor((opcode - opcodeBase) / lineRange) * instructionLength);

  while (program.left > 0 && ranges.length < MOST_RANGES) {
    const opcode = program.u8();
    if (opcode >= opcodeBase) {
      advanceAs(opcode);
      line += lineBase + ((opcode - opcodeBase) % lineRange);
      addRow();
    } else if (opcode === OP.extended) {
      const operands = program.take(program.leb128());
      const kind = operands.u8();
      if (kind === EXTENDED.setAddress) address = operands.u32();
      if (kind === EXTENDED.endSequence) {
        addRow();
        [open, address, file, line] = [undefined, 0, 1, 1];
      }
    } else if (opcode === OP.copy) addRow();
    else if (opcode === OP.advancePc) address += program.leb128() * instructionLength;
    else if (opcode === OP.advanceLine) line += program.leb128(true);
    else if (opcode === OP.setFile) file = program.leb128();
    else if (opcode === OP.constAddPc) advanceAs(255);
    else if (opcode === OP.fixedAdvancePc) address += program.u16();
    else for (let left = header.operandCounts[opcode - 1] ?? 0; left > 0; left--) program.leb128();
  }
}
