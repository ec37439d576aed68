import { firstWhere } from '../base/search';
import type { Address } from '../machine/memory';
import { type ByteReader, unlessDamaged } from './byte-reader';
import { type CodeRange, type CodeSymbol, type Container, isDropped } from './container';
import { Forms, units } from './dwarf';
import { readEntries } from './entries';
import { type LineHeader, readLineHeader } from './line-header';
import { AT } from './names';

/** This code came from this line. */
export interface LineRange extends CodeRange {
  /** As the compiler recorded it. */
  readonly file: string;
  readonly line: number;
  /** From 1; 0 where it is not known. */
  readonly column: number;
  /** Whether the compiler recommends its start as a place to stop. */
  readonly isStatement: boolean;
  /** Whether the function's frame is first complete at its start. Only clang says so. */
  readonly isPrologueEnd: boolean;
}

const MOST_RANGES = 1_000_000;

/**
 * Which line each instruction came from, by DWARF 2 to 5. A damaged unit only loses its own lines.
 * Code that clang gives line 0 belongs to no line. It counts as part of the line before it, and is never a statement.
 */
export class LineTable {
  private readonly ranges: readonly LineRange[];
  /** Includes rows that cover no code. Optimised code has them where several lines begin at one address. */
  private readonly rows: LineRange[] = [];
  private readonly files = new Map<number, readonly string[]>();

  constructor(container: Container) {
    const forms = new Forms(container);
    // Up to DWARF 4, the folder that the compiler ran in is not in the line program.
    const roots = [...readEntries(container, true).values()];
    const folders = new Map(roots.map((root) => [root.number(AT.lineProgram), root.value(AT.compileFolder)]));
    for (const unit of units(container.section('.debug_line'))) {
      unlessDamaged(() => {
        const folder = folders.get(unit.offset);
        const header = readLineHeader(unit, forms, typeof folder === 'string' ? folder : '');
        this.files.set(unit.offset, header.files);
        runProgram(unit.body, header, this.rows);
      });
    }
    this.rows.sort((a, b) => a.start - b.start);
    this.ranges = this.rows.filter(({ start, end }) => end > start);
  }

  at(address: Address): LineRange | undefined {
    const range = this.ranges[firstWhere(this.ranges, ({ start }) => start > address) - 1];
    return range && address < range.end ? range : undefined;
  }

  /** The ranges that begin in this code, such as a function's, by address. */
  within(code: CodeRange): LineRange[] {
    return startingIn(this.ranges, code);
  }

  /** Where statements begin in this code, by address. Several may begin at one. */
  statementsWithin(code: CodeRange): LineRange[] {
    return startingIn(this.rows, code).filter(({ isStatement }) => isStatement);
  }

  /** The files of the line program at this offset, by the numbers that its unit uses. */
  filesOf(program: number): readonly string[] {
    return this.files.get(program) ?? [];
  }

  /** Where a function's first statement starts, with its frame set up. Without lines, its entry. */
  afterPrologue({ address, size }: Pick<CodeSymbol, 'address' | 'size'>): Address {
    const rows = startingIn(this.rows, { start: address, end: address + size });
    const marked = rows.find(({ isPrologueEnd }) => isPrologueEnd);
    if (marked) return marked.start;
    const [first, second, third] = rows;
    if (first?.start !== address || !second) return address;
    // Position-independent code and the stack protector add a second range for the opening line.
    return second.line === first.line && third && third.line !== first.line ? third.start : second.start;
  }
}

function startingIn(ranges: readonly LineRange[], { start, end }: CodeRange): LineRange[] {
  const from = (address: Address) => firstWhere(ranges, (range) => range.start >= address);
  return ranges.slice(from(start), from(end));
}

const OP = {
  extended: 0,
  copy: 1,
  advancePc: 2,
  advanceLine: 3,
  setFile: 4,
  setColumn: 5,
  negateStatement: 6,
  constAddPc: 8,
  fixedAdvancePc: 9,
  setPrologueEnd: 10,
};
const EXTENDED = { endSequence: 1, setAddress: 2 };

function runProgram(program: ByteReader, header: LineHeader, rows: LineRange[]): void {
  const { instructionLength, lineBase, lineRange, opcodeBase, defaultIsStatement } = header;
  const fresh = { address: 0, file: 1, line: 1, column: 0, isStatement: defaultIsStatement, isPrologueEnd: false };
  let state = { ...fresh };
  let isKept = true;
  let open: Omit<LineRange, 'end'> | undefined;
  const addRow = (isLast = false) => {
    const { address: start, line, column, isStatement, isPrologueEnd } = state;
    // An empty row at the very end would seem to belong to the next function.
    if (open && isKept && (isLast ? start > open.start : start >= open.start)) rows.push({ ...open, end: start });
    const file = header.files[state.file];
    if (line <= 0) open &&= { ...open, start, column: 0, isStatement: false, isPrologueEnd };
    else open = file === undefined ? undefined : { start, file, line, column, isStatement, isPrologueEnd };
    state.isPrologueEnd = false;
  };
  const advanceAs = (opcode: number) =>
    (state.address += Math.floor((opcode - opcodeBase) / lineRange) * instructionLength);

  while (program.left > 0 && rows.length < MOST_RANGES) {
    const opcode = program.u8();
    if (opcode >= opcodeBase) {
      advanceAs(opcode);
      state.line += lineBase + ((opcode - opcodeBase) % lineRange);
      addRow();
    } else if (opcode === OP.extended) {
      const operands = program.take(program.leb128());
      const kind = operands.u8();
      if (kind === EXTENDED.setAddress) {
        state.address = operands.uint(Math.min(operands.left, 8));
        if (!open) isKept = !isDropped(state.address);
      } else if (kind === EXTENDED.endSequence) {
        addRow(true);
        [open, state, isKept] = [undefined, { ...fresh }, true];
      }
    } else if (opcode === OP.copy) addRow();
    else if (opcode === OP.advancePc) state.address += program.leb128() * instructionLength;
    else if (opcode === OP.advanceLine) state.line += program.leb128(true);
    else if (opcode === OP.setFile) state.file = program.leb128();
    else if (opcode === OP.setColumn) state.column = program.leb128();
    else if (opcode === OP.negateStatement) state.isStatement = !state.isStatement;
    else if (opcode === OP.setPrologueEnd) state.isPrologueEnd = true;
    else if (opcode === OP.constAddPc) advanceAs(255);
    else if (opcode === OP.fixedAdvancePc) state.address += program.u16();
    else for (let left = header.operandCounts[opcode - 1] ?? 0; left > 0; left--) program.leb128();
  }
}
