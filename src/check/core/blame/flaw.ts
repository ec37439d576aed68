import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import type { Attempt, Failed } from '../attempt';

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
  /** For the finding's message. Absent if the records are intact until the last call, which is then the faulty one. */
  readonly message?: string;
}

/** A lab's way to find the first call that breaks the records. */
export type FlawOf<A extends Attempt> = (failed: Failed<A>) => Promise<Flaw | undefined>;

/** `call` is written as in a lab. */
export function describeBadWord(call: string, { name, value, objection }: BadWord): string {
  return objection === undefined
    ? t("The allocator's records first become wrong in {0}: {1} is never set.", call, name)
    : t("The allocator's records first become wrong in {0}: {1} is {2}, but {3}.", call, name, hex(value), objection);
}
