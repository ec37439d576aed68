import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';

/** A request that has not been released. It has no address if it failed. */
export interface Holding {
  readonly name: string;
  readonly size: number;
  readonly address: Address | undefined;
}

/** How many releases are remembered, to tell a second release from the release of an unknown name. */
const REMEMBERED = 1024;

/** `Job 1` and `job1` are the same. */
const keyOf = (name: string): string => name.replaceAll(' ', '').toLowerCase();

/** What each name of a request list holds. The lists never change, so checkpoints share them. */
export class RequestOwners {
  private readonly holdings = new Map<string, readonly Holding[]>();
  private readonly releases = new Map<string, number>();

  of(name: string): readonly Holding[] {
    return this.holdings.get(keyOf(name)) ?? [];
  }

  /** The requests of this size, whoever made them. */
  ofSize(size: number): Holding[] {
    return [...this.holdings.values()].flat().filter((holding) => holding.size === size);
  }

  /** The line at which this name last released a block. */
  releasedAt(name: string): number | undefined {
    return this.releases.get(keyOf(name));
  }

  add(holding: Holding): void {
    if (this.holdings.size >= LIMITS.liveBlocks) {
      throw new InputError(t('a trace may have at most {0} live {0|id|ids}', LIMITS.liveBlocks));
    }
    // A new request from the same name replaces its failed request.
    this.set(holding.name, [
      ...this.of(holding.name).filter(({ address }) => address !== undefined),
      Object.freeze(holding),
    ]);
  }

  remove(holding: Holding, line: number): void {
    this.set(
      holding.name,
      this.of(holding.name).filter((other) => other !== holding),
    );
    if (this.releases.size >= REMEMBERED) this.releases.clear();
    this.releases.set(keyOf(holding.name), line);
  }

  /** After a compaction: `moved` gives the new address for an old one. */
  relocate(moved: ReadonlyMap<Address | undefined, Address>): void {
    for (const [key, held] of this.holdings) {
      if (!held.some(({ address }) => moved.has(address))) continue;
      this.set(
        key,
        held.map((each) => Object.freeze({ ...each, address: moved.get(each.address) ?? each.address })),
      );
    }
  }

  private set(name: string, held: readonly Holding[]): void {
    if (held.length > 0) this.holdings.set(keyOf(name), Object.freeze(held));
    else this.holdings.delete(keyOf(name));
  }
}
