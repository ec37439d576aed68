import { copy, fill, read, write, type Width } from '../../kernel/core/memory-access';
import type { memoryAccessBuiltins } from '../../language/catalogue/memory-access';
import type { EmulatorState } from './emulator-state';
import type { Implementations } from './implementation';

export const memoryAccessImplementations: Implementations<typeof memoryAccessBuiltins> = {
  read8: ({ kernel }, [address]) => read(kernel, address, 1),
  read16: ({ kernel }, [address]) => read(kernel, address, 2),
  read32: ({ kernel }, [address]) => read(kernel, address, 4),
  write8: writer(1),
  write16: writer(2),
  write32: writer(4),
  memset({ kernel }, [address, byte, length]) {
    fill(kernel, address, byte, length);
    return address;
  },
  memcpy({ kernel }, [to, from, length]) {
    copy(kernel, to, from, length);
    return to;
  },
};

function writer(width: Width) {
  return ({ kernel }: EmulatorState, [address, value]: readonly [number, number]): 1 => {
    write(kernel, address, width, value);
    return 1;
  };
}
