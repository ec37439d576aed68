/** The course kernels send every vector that they do not use to one handler, which returns into the same fault. */
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import type { KernelFile } from '../kernel-file';
import { isPaging } from '../guest/caller';
import { exceptionName } from '../../../student-code/outcome';
import type { KernelPosition } from './position';

const CATCH_ALLS = ['ignore_int1', 'asm_unhandled_interrupt'];
const INTERRUPTS_ON = 0x200;
const UD2 = 0x0b0f;

export function faultHandlers(kernel: KernelFile): Address[] {
  return CATCH_ALLS.flatMap((name) => kernel.symbol(name)?.address ?? []);
}

/**
 * At such a handler's first instruction: the fault and where it happened, or undefined for a mere interrupt.
 *
 *   esp | error code, for some faults | eip | cs | eflags |
 */
export function faultAt(
  position: KernelPosition,
  kernel: KernelFile,
): Promise<{ cause: string; position: KernelPosition } | undefined> {
  const { registers } = position;
  const { esp, cs, cr2 = 0 } = registers;
  return position.memory.decode((memory) => {
    const hasCode = memory.read16(esp + 4) !== cs && memory.read16(esp + 8) === cs;
    const pushed = hasCode ? esp + 4 : esp;
    const eip = memory.read32(pushed);
    const fault = (cause: string) => ({ cause, position: position.interruptedAt(eip, pushed + 12) });
    if (hasCode) return fault(exceptionName(isPaging(registers) && (cr2 !== 0 || !memory.covers(0, 1)) ? 14 : 13, cr2));
    // div and idiv are F6 and F7 with 6 or 7 in the middle of the next byte.
    if ((memory.read8(eip) & 0xfe) === 0xf6 && (memory.read8(eip + 1) & 0x30) === 0x30) return fault(exceptionName(0));
    if (memory.read16(eip) === UD2 || !kernel.functionAt(eip)) return fault(exceptionName(6));
    return memory.read32(pushed + 8) & INTERRUPTS_ON
      ? undefined
      : fault(t('an exception that the kernel does not handle'));
  });
}
