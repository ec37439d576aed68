import { readFileSync, statSync } from 'node:fs';
import { byteSize } from '../../base/format';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { fileTrouble } from '../../base/whole-file';
import type { Address } from '../../machine/memory';
import { LARGEST_ELF, parseElf, type Segment } from '../../debug-info/elf';
import { CodeFile } from '../../student-code/code-file';

const PT_LOAD = 1;
const MULTIBOOT_MAGIC = 0x1badb002;
const MULTIBOOT_SEARCH = 8192;

/** A kernel's ELF file. */
export class KernelFile extends CodeFile {
  readonly segments: readonly Segment[];

  constructor(
    path: string,
    readonly bytes: Buffer,
  ) {
    const elf = parseElf(bytes, path);
    super(path, elf);
    this.segments = elf.segments;
  }

  static open(path: string): KernelFile {
    return new KernelFile(path, readKernel(path));
  }

  protected isLoaded(address: Address): boolean {
    return this.segments.some((segment) => address >= segment.address && address < segment.address + segment.size);
  }

  /** These bytes of memory, as the file has them. The result is shorter where the loader fills in zeros. */
  bytesAt(address: Address, length: number): Buffer {
    const { bytes } = this;
    for (let index = 0; index < bytes.readUInt16LE(44); index++) {
      const header = bytes.readUInt32LE(28) + index * bytes.readUInt16LE(42);
      const word = (position: number) => bytes.readUInt32LE(header + 4 * position);
      const [offset, stored] = [address - word(2), word(4)];
      if (word(0) !== PT_LOAD || offset < 0 || offset >= stored) continue;
      return bytes.subarray(word(1) + offset, word(1) + Math.min(offset + length, stored));
    }
    return Buffer.alloc(0);
  }

  /** Whether QEMU can load it without a boot loader. */
  get isMultiboot(): boolean {
    const word = (offset: number) => this.bytes.readUInt32LE(offset);
    for (let at = 0; at + 12 <= Math.min(this.bytes.length, MULTIBOOT_SEARCH); at += 4) {
      if (word(at) === MULTIBOOT_MAGIC && (word(at) + word(at + 4) + word(at + 8)) % 2 ** 32 === 0) return true;
    }
    return false;
  }
}

function readKernel(path: string): Buffer {
  let trouble: string;
  try {
    const status = statSync(path);
    if (status.isDirectory()) trouble = t('it is a folder');
    else if (!status.isFile()) trouble = t('it is not a regular file');
    else if (status.size > LARGEST_ELF) trouble = t('it is larger than {0}', byteSize(LARGEST_ELF));
    else return readFileSync(path);
  } catch (error) {
    trouble = fileTrouble(error);
  }
  throw new InputError(t('cannot read {0}: {1}', path, trouble));
}
