import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { type Connection, notAStub } from './connection';

/** Every i386 stub sends these first, in this order. */
const GENERAL = ['eax', 'ecx', 'edx', 'ebx', 'esp', 'ebp', 'esi', 'edi', 'eip', 'eflags', 'cs'] as const;
const CONTROL = ['cr0', 'cr2', 'cr3', 'cr4'] as const;

/** The control registers are missing where the stub does not show them, as before QEMU 4. */
export type Registers = Readonly<
  Record<(typeof GENERAL)[number], number> & Partial<Record<(typeof CONTROL)[number], number>>
>;

/** Each register's byte offset in the answer to `g`. */
export type RegisterLayout = ReadonlyMap<string, number>;

const MOST_DESCRIPTION_PACKETS = 200;

/** Asks the stub where its control registers are. */
export async function readLayout(connection: Connection): Promise<RegisterLayout> {
  let packets = 0;
  const describe = async (file: string): Promise<string> => {
    let xml = '';
    for (let more = true; more;) {
      if (++packets > MOST_DESCRIPTION_PACKETS) throw notAStub();
      const answer = await connection.ask(`qXfer:features:read:${file}:${xml.length.toString(16)},7fb`);
      if (/^[ml]/.test(answer)) xml += answer.slice(1, 0x800);
      more = answer.startsWith('m');
    }
    // QEMU's description has registers inside comments.
    xml = xml.replace(/<!--[^]*?(-->|$)/g, '');
    for (const [tag, included = ''] of xml.matchAll(/<xi:include\s+href="([\w.-]+)"/g)) {
      const text = await describe(included);
      xml = xml.replace(tag, () => text);
    }
    return xml;
  };

  const described = new Map<string, number>();
  let offset = 0;
  for (const [tag] of (await describe('target.xml')).matchAll(/<reg\s[^<>]*>/g)) {
    described.set(/\bname="(\w+)"/.exec(tag)?.[1] ?? '', offset);
    offset += Number(/\bbitsize="(\d+)"/.exec(tag)?.[1] ?? 0) >>> 3;
  }
  if (described.size > 0 && !described.has('eip')) {
    throw new InputError(t('the gdb stub does not belong to a 32-bit x86 machine; use qemu-system-i386'));
  }
  return described;
}

export function decodeRegisters(bytes: Buffer, layout: RegisterLayout): Registers {
  if (bytes.length < 4 * GENERAL.length) throw notAStub();
  const values: Record<string, number> = {};
  GENERAL.forEach((name, index) => (values[name] = bytes.readUInt32LE(4 * index)));
  for (const name of CONTROL) {
    const offset = layout.get(name) ?? Infinity;
    if (offset + 4 <= bytes.length) values[name] = bytes.readUInt32LE(offset);
  }
  return values as Registers;
}

/** The general registers only. QEMU accepts that, and so paging and the TLB stay as they are. */
export function encodeRegisters(registers: Registers): Buffer {
  return words(GENERAL.map((name) => registers[name]));
}

/** 32-bit words as the machine stores them. */
export function words(values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32LE(value >>> 0, 4 * index));
  return bytes;
}
