/** The built-ins that only look at a real kernel, and call none of its code. */
import { hex } from '../../base/format';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { Refusal } from '../../kernel/core/context';
import type { Builtin } from '../../language/catalogue/declaration';
import type { Address } from '../../machine/memory';
import type { Walk } from '../../translation/page-format';
import { NeedsEffect, type Performer } from '../../runtime/targets/target';
import { LabRecord, type Value } from '../../runtime/values/value';
import { Fetched } from '../../backends/qemu/fetched';
import type { Ledger } from './ledger';
import { RealPartition } from './partition';
import type { RealPool } from './pool';

export type Handle = number | LabRecord;

/** Built-ins by name, with their arguments checked against the catalogue. */
export type CallTable<Host> = Readonly<Record<string, (host: Host, args: never) => Value | Promise<Value>>>;

export const lookups: CallTable<Ledger> = {
  lastError: ({ context }) => context.lastError,

  heap({ heaps: [heap], kernel }) {
    if (heap) return heap.shape.handle;
    throw new InputError(t('{0} has no heap handle: no variable such as pMemHandler holds one', kernel.path));
  },

  pool({ pools, kernel }, [name]: [string]) {
    const pool = pools.find(({ id }) => id === name);
    if (!pool) throw new InputError(t('no pool "{0}" was found in {1}', name, kernel.path));
    const { start, pages, bitmap } = pool.place;
    return new LabRecord({ start, pages, bitmap }, pool.id);
  },

  blocks: (ledger, [handle]: [Handle]) =>
    allocatorOf(ledger, handle)
      .blocks.live()
      .map(({ address, size }) => [address, size]),

  holes: async (ledger, [handle]: [Handle]) =>
    (await walked(ledger, handle)).holes().map(({ start, size }) => [start, size]),

  async stats(ledger, [handle]: [Handle]) {
    const allocator = await walked(ledger, handle);
    const { failed, peakLive, highWater } = allocator.usage;
    // How many nodes the kernel's own code has looked at cannot be known.
    const known = Object.entries({ ...allocator.statistics() }).filter(([name]) => name !== 'visited');
    return new LabRecord({ ...Object.fromEntries(known), failed, peakLive, highWater });
  },

  pde: async (ledger, [address]: [Address]) => (await translated(ledger, address)).pde,
  pte: async (ledger, [address]: [Address]) => (await translated(ledger, address)).pte ?? 0,
};

const peeks: CallTable<Ledger> = { ...lookups, read8: peek(1), read16: peek(2), read32: peek(4) };

/** For hover, watch and conditions. */
export function peeker(ledger: Ledger, { name }: Builtin): Performer {
  const look = peeks[name];
  if (!look) throw new NeedsEffect(t("{0} would run the kernel's own code, which a watch or a condition cannot", name));
  return (args) => {
    const answer = look(ledger, args as never);
    if (!(answer instanceof Promise)) return answer;
    return answer.catch((error: unknown) => {
      throw error instanceof Refusal ? new InputError(`${error.kind}: ${error.message}`) : error;
    });
  };
}

export function allocatorOf(ledger: Ledger, handle: Handle): RealPartition | RealPool {
  const allocator =
    typeof handle === 'number' ? ledger.partitionWith(handle) : ledger.pools.find(({ id }) => id === handle.allocator);
  if (allocator) return allocator;
  throw new Refusal(
    'invalid-argument',
    typeof handle === 'number'
      ? t('{0} is no handle: no Init of the kernel has returned it, or its region was freed', hex(handle))
      : t('this record is not the handle of an allocator'),
  );
}

/** A number that is to be passed to the kernel, or used as an address in it. */
export function word(value: number): number {
  if (value >>> 0 === value) return value;
  throw new Refusal('invalid-argument', t('{0} does not fit in an unsigned word of 32 bits', hex(value)));
}

async function walked(ledger: Ledger, handle: Handle): Promise<RealPartition | RealPool> {
  const allocator = allocatorOf(ledger, handle);
  await allocator.read(new Fetched(ledger.stub));
  if (!(allocator instanceof RealPartition)) return allocator;
  if (allocator.decoded.damage) throw new Refusal('corrupt-chain', allocator.decoded.damage.message);
  if (allocator.shape.reader) return allocator;
  throw new InputError(
    t("The layout of this kernel's {0} could not be learnt, so its free blocks are not shown.", allocator.kind),
  );
}

async function translated(ledger: Ledger, address: Address): Promise<Walk> {
  const walk = await ledger.translate(word(address));
  if (walk) return walk;
  throw new InputError(t('the kernel has not turned paging on'));
}

function peek(length: number) {
  return async ({ stub }: Ledger, [address]: [Address]) =>
    (await stub.read(word(address), length)).readUIntLE(0, length);
}
