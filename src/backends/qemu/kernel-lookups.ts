/** The built-ins that only look at a real kernel, and call none of its code. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { Refusal } from '../../kernel/core/context';
import type { Builtin } from '../../language/catalogue/declaration';
import type { Address } from '../../machine/memory';
import { NeedsEffect, type Performer } from '../../runtime/targets/target';
import { LabRecord } from '../../runtime/values/value';
import { type CallTable, lookups, word } from '../../student-code/lab/lookups';
import type { Walk } from '../../translation/page-format';
import type { KernelLedger } from './kernel-ledger';

export const kernelLookups: CallTable<KernelLedger> = {
  ...lookups,

  pool({ pools, kernel }, [name]: [string]) {
    const pool = pools.find(({ id }) => id === name);
    if (!pool) throw new InputError(t('no pool "{0}" was found in {1}', name, kernel.path));
    const { start, pages, bitmap } = pool.place;
    return new LabRecord({ start, pages, ...(bitmap && { bitmap }) }, pool.id);
  },

  pde: async (ledger, [address]: [Address]) => (await translated(ledger, address)).pde,
  pte: async (ledger, [address]: [Address]) => (await translated(ledger, address)).pte ?? 0,
};

const peeks: CallTable<KernelLedger> = { ...kernelLookups, read8: peek(1), read16: peek(2), read32: peek(4) };

/** For hover, watch and conditions. */
export function peeker(ledger: KernelLedger, { name }: Builtin): Performer {
  const look = peeks[name];
  if (!look)
    throw new NeedsEffect(
      t("{0} would run the kernel's own code, which is not allowed in a watch or a condition", name),
    );
  return (args) => {
    const answer = look(ledger, args as never);
    if (!(answer instanceof Promise)) return answer;
    return answer.catch((error: unknown) => {
      throw error instanceof Refusal ? new InputError(`${error.kind}: ${error.message}`) : error;
    });
  };
}

async function translated(ledger: KernelLedger, address: Address): Promise<Walk> {
  const walk = await ledger.translate(word(address));
  if (walk) return walk;
  throw new InputError(t('the kernel has not turned paging on'));
}

function peek(length: number) {
  return async ({ stub }: KernelLedger, [address]: [Address]) =>
    (await stub.read(word(address), length)).readUIntLE(0, length);
}
