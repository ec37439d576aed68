import { SAVE, type Saveable, type Saved } from '../../machine/checkpoint';
import type { Address } from '../../machine/memory';

/** What an id of a malloc trace stands for. */
export interface Request {
  readonly id: number;
  /** 0 if the request failed, or was for no bytes. */
  readonly address: Address;
  readonly size: number;
  readonly line: number;
}

/** How many frees are remembered, to distinguish a double free from the free of an unknown id. */
const REMEMBERED = 1024;
const SLOT_BYTES = 8;

/** The live ids, and those freed lately. Requests never change, so checkpoints share them. */
export class RequestTable implements Saveable {
  private live = new Map<number, Request>();
  private freed = new Array<Request | undefined>(REMEMBERED).fill(undefined);
  private readonly freedAt = new Float64Array(REMEMBERED);

  get count(): number {
    return this.live.size;
  }

  get(id: number): Request | undefined {
    return this.live.get(id);
  }

  set(request: Request): void {
    this.live.set(request.id, request);
  }

  free(request: Request, line: number): void {
    this.live.delete(request.id);
    this.freed[request.id % REMEMBERED] = request;
    this.freedAt[request.id % REMEMBERED] = line;
  }

  lastFreed(id: number): (Request & { readonly freedAt: number }) | undefined {
    const request = this.freed[id % REMEMBERED];
    return request?.id === id ? { ...request, freedAt: this.freedAt[id % REMEMBERED] ?? 0 } : undefined;
  }

  [SAVE](): Saved {
    const [live, freed, freedAt] = [[...this.live.values()], this.freed.slice(), this.freedAt.slice()];
    return {
      bytes: (live.length + 2 * REMEMBERED) * SLOT_BYTES,
      restore: () => {
        this.live = new Map();
        for (const request of live) this.set(request);
        this.freed = freed.slice();
        this.freedAt.set(freedAt);
      },
    };
  }
}
