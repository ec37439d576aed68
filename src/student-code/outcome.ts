import { hex } from '../base/format';
import { t } from '../base/messages';
import type { Address } from '../machine/memory';
import { type CodeSite, describeSite } from './code-file';

/** How a call into the kernel ended. */
export type Outcome = Returned | Failure;

export interface Returned {
  readonly kind: 'returned';
  readonly value: number;
  /** If `value` comes from a function that ended without `return`, its closing brace. The value then means nothing. */
  readonly missingReturn?: CodeSite;
}

export type Failure = Ending & {
  /** Where it was, then each caller. */
  readonly stack: readonly CodeSite[];
  /** The one to blame: the innermost that is not inside a library function such as printk or memset. */
  readonly site: CodeSite;
};

export type Ending =
  | { readonly kind: 'hang' | 'halt' | 'stack-overflow' | 'triple-fault' }
  /** `address` is the one that a page fault touched. */
  | { readonly kind: 'fault'; readonly vector: number; readonly address?: Address }
  /** It was about to touch memory that does not exist or is not its own. `what` says what lies there. */
  | { readonly kind: 'bad-access'; readonly address: Address; readonly write: boolean; readonly what: string }
  /** It ended itself, as by a failed assert, or did what no machine can. `cause` is a clause. */
  | { readonly kind: 'abort'; readonly cause: string; readonly waitsForInput?: true }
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
      return t('{0} overflows the stack at {1}; is there an endless recursion?', call, where);
    case 'triple-fault':
      return t('{0} resets the machine with a triple fault at {1}.', call, where);
    case 'fault':
      return t('{0} causes a CPU fault at {1}: {2}.', call, where, exceptionName(failure.vector, failure.address));
    case 'bad-access':
      return failure.write
        ? t('{0} writes to {1} at {2}: {3}.', call, hex(failure.address), where, failure.what)
        : t('{0} reads from {1} at {2}: {3}.', call, hex(failure.address), where, failure.what);
    case 'abort':
      return t('{0} stops at {1}: {2}.', call, where, failure.cause);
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
