/** The wording of overflows and uses after free. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Block, Site } from '../../../model/allocator-state';
import type { Address } from '../../../machine/memory';
import { nameBlock, nameBytes, nameSite } from './naming';

export interface Access {
  readonly address: Address;
  readonly length: number;
  readonly write: boolean;
}

export interface Misuse {
  readonly kind: 'overflow' | 'use-after-free';
  readonly message: string;
}

export function outOfBlock(access: Access, block: Block): Misuse {
  const excess = access.address + access.length - block.address - block.size;
  return overflow(t('{0} runs {1} past the end of {2}', nameAccess(access), nameBytes(excess), nameBlock(block)));
}

/** `victim` is another live block that the write reaches. */
export function afterBlock(access: Access, block: Block, victim: Block | undefined): Misuse {
  const what = t('{0} lies just after {1}', nameAccess(access), nameBlock(block));
  if (!victim) return overflow(what);
  return overflow(
    victim.start < victim.address
      ? t('{0}, and overwrites the header of {1}', what, nameBlock(victim))
      : t('{0}, and reaches into {1}', what, nameBlock(victim)),
  );
}

export function beforeBlock(access: Access, block: Block): Misuse {
  return overflow(t('{0} overwrites the bytes just before {1}', nameAccess(access), nameBlock(block)));
}

export function usedAfterFree(access: Access, block: Block, freedAt: Site): Misuse {
  const message = t('{0} touches {1}, which was freed at {2}', nameAccess(access), nameBlock(block), nameSite(freedAt));
  return { kind: 'use-after-free', message };
}

function overflow(message: string): Misuse {
  return { kind: 'overflow', message };
}

function nameAccess({ address, length, write }: Access): string {
  return write
    ? t('the write of {0} to {1}', nameBytes(length), hex(address))
    : t('the read of {0} from {1}', nameBytes(length), hex(address));
}
