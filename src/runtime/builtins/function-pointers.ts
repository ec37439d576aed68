/** Records in RAM point to lab functions by made-up addresses in the kernel's code, which index `machine.functions`. */
import { hex } from '../../base/format';
import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import { Refusal } from '../../kernel/core/context';
import { KERNEL_START } from '../../kernel/flat/boot';
import type { Address } from '../../machine/memory';
import type { EmulatorState } from './emulator-state';
import type { Closure } from '../values/value';

const SPACING = 16;
/** Only this many recent functions are searched. That is enough for a loop that passes the same few again and again. */
const SEARCHED = 64;

export function addressOf({ functions }: EmulatorState, callee: Closure | string): Address {
  let index = functions.indexOf(callee, -SEARCHED);
  if (index < 0) {
    if (functions.length >= LIMITS.listLength) {
      throw new InputError(t('commands and tasks may use at most {0} {0|function|functions}', LIMITS.listLength));
    }
    index = functions.push(callee) - 1;
  }
  return KERNEL_START + index * SPACING;
}

/** `record` is where the pointer was read. */
export function functionAt({ functions }: EmulatorState, address: Address, record: Address): Closure | string {
  const callee = functions[(address - KERNEL_START) / SPACING];
  if (callee !== undefined) return callee;
  throw new Refusal(
    'corrupt-chain',
    t('the record at {0} is damaged: no function lies at {1}', hex(record), hex(address)),
  );
}
