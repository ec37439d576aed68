import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import { type CodeSite, describeSite } from '../kernel-file';

/** How a call into the kernel ended. */
export type Outcome = { readonly kind: 'returned'; readonly value: number } | Failure;

export type Failure = Ending & {
  /** Where it was, then each caller. */
  readonly stack: readonly CodeSite[];
  /** The one to blame: the innermost that is not inside the likes of printk or memset. */
  readonly site: CodeSite;
};

export type Ending =
  | { readonly kind: 'hang' | 'halt' | 'stack-overflow' | 'triple-fault' }
  /** `address` is the one that a page fault touched. */
  | { readonly kind: 'fault'; readonly vector: number; readonly address?: Address }
  /** It wrote to a range that the caller watches, and stands just after that instruction. */
  | { readonly kind: 'watch'; readonly watched: Address };

/** A sentence on how `call`, such as `dPartitionFree(dp, a)`, failed. */
export function describeFailure(call: string, failure: Failure): string {
  const where = describeSite(failure.site);
  switch (failure.kind) {
    case 'hang':
      return t('{0} never returns: it loops at {1}.', call, where);
    case 'halt':
      return t('{0} never returns: it halts the CPU at {1}.', call, where);
    case 'stack-overflow':
      return t('{0} overflows the stack at {1}; is a recursion endless?', call, where);
    case 'triple-fault':
      return t('{0} resets the machine with a triple fault at {1}.', call, where);
    case 'fault':
      return t('{0} causes a CPU fault at {1}: {2}.', call, where, exceptionName(failure.vector, failure.address));
    case 'watch':
      return t('{0} writes to watched memory at {1}.', call, where);
  }
}

export function exceptionName(vector: number, address = 0): string {
  if (vector === 0) return t('division by zero');
  if (vector === 6) return t('an invalid instruction');
  if (vector === 13) return t('a general protection fault');
  if (vector === 14) return t('a page fault on address {0}', hex(address));
  return t('exception {0}', vector);
}
