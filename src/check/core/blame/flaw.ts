import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';

/** A word of the allocator's records that cannot be right. */
export interface BadWord {
  readonly address: Address;
  readonly value: number;
  /** Such as "the size of the hole at arena + 8". */
  readonly name: string;
  /** A clause that follows "but", such as "only 0xf8 bytes are left". Absent for a word that was never set. */
  readonly objection?: string;
}

/** The first call after which an allocator's own records are broken. It places the blame, and is never a finding. */
export interface Flaw {
  /** From 0. */
  readonly call: number;
  /** Any of them may be the wrong one, and the first is the likeliest. Empty if the call's result is what is wrong. */
  readonly words: readonly BadWord[];
  /** For the finding's message. Absent if the records are intact until the last call, which is then the guilty one. */
  readonly message?: string;
}

/** `call` is written as in a lab. */
export function describeBadWord(call: string, { name, value, objection }: BadWord): string {
  return objection === undefined
    ? t("The allocator's records first become wrong in {0}: {1} is never set.", call, name)
    : t("The allocator's records first become wrong in {0}: {1} is {2}, but {3}.", call, name, hex(value), objection);
}
